PYTHON ?=
CORES ?= all
ARGS ?=

BIN := .venv/bin
UV := $(BIN)/uv
READY := .venv/ready
# As in Snakemake's jobs. With more threads, matrix products round differently.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

.PHONY: setup run test test-bounds test-circuits test-published test-slow test-versions test-slurm test-tutorial test-wheel lint docs bench results atlas same-numbers pins

setup: $(READY)

$(READY): envs/requirements.txt pyproject.toml
	@PYTHON='$(PYTHON)' sh envs/setup.sh
	@touch $@

run: $(READY)
	@$(BIN)/synloss run --cores=$(CORES) $(ARGS)

test: $(READY)
	$(ONE_THREAD) $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal $(ARGS)

test-slow: $(READY)
	$(ONE_THREAD) $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal -m slow

# The compiled kernels again, with every array access checked.
test-bounds: $(READY)
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest --numprocesses auto --maxprocesses 8 -m kernels

test-circuits: $(READY)
	$(BIN)/pytest -m circuits --capture=no

# The part of those that fits into CI.
test-published: $(READY)
	$(BIN)/pytest -m circuits -k '(published_rates or known_rates) and not nest'

test-slurm: $(READY)
	tests/with_slurm.sh $(BIN)/pytest -m slurm

test-wheel: $(READY)
	$(BIN)/pytest -m wheel

test-tutorial: $(READY)
	$(BIN)/pytest -m tutorial

test-versions: $(READY)
	$(BIN)/pytest -m versions

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

# Brian2 gets an environment of its own, as it is no dependency of the workflow.
.venv-brian2/ready: benchmarks/requirements.txt | $(READY)
	$(UV) venv --quiet --clear --python .venv .venv-brian2
	$(UV) pip install --quiet --python .venv-brian2 -r $<
	touch $@

.venv-docs/ready: docs/requirements.txt | $(READY)
	$(UV) venv --quiet --clear --python .venv .venv-docs
	$(UV) pip install --quiet --python .venv-docs -r $<
	touch $@

# The pages keep their places, so that their links work as plain files too. A broken one is an error.
docs: .venv-docs/ready
	rm -rf build/manual && mkdir -p build/manual
	cp -R README.md CHANGELOG.md CITATION.cff config docs build/manual
	.venv-docs/bin/zensical build --clean --strict
	@echo 'Open build/site/index.html. For its search, run: .venv-docs/bin/zensical serve'

bench: $(READY) .venv-brian2/ready
	$(BIN)/python benchmarks/speed.py .venv-brian2/bin/python
	$(BIN)/python benchmarks/circuits.py .venv-brian2/bin/python
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/background.py
	$(ONE_THREAD) $(BIN)/python benchmarks/experiments.py
	$(ONE_THREAD) $(BIN)/python benchmarks/variants.py
	$(ONE_THREAD) $(BIN)/python benchmarks/functions.py
	$(ONE_THREAD) $(BIN)/python benchmarks/presets.py
	$(ONE_THREAD) $(BIN)/python benchmarks/release.py

# Runs the studies of docs/results.md, or what is outdated of them, and copies what it shows.
results: $(READY)
	for study in survey paper mechanisms unspecific inhibition capacity; do \
	    $(BIN)/snakemake --cores $(CORES) --configfile config/$$study.yaml --config engine=fast || exit; \
	done
	for study in confirm generality brunel progression computation column microcircuit candidates gamma; do \
	    $(BIN)/snakemake --cores $(CORES) --configfile config/$$study.yaml || exit; \
	done
	$(BIN)/python docs/simulated_animals.py
	$(BIN)/synloss run --cores $(CORES) --configfile candidates docs/lab.yaml
	$(ONE_THREAD) $(BIN)/python benchmarks/diagnosis.py
	$(BIN)/synloss diagnose docs/means.csv --output results/means/figures
	$(BIN)/python docs/collect_results.py

# Renews the atlas that comes with the package.
atlas: $(READY)
	$(BIN)/snakemake --cores $(CORES) --configfile config/atlas.yaml
	cp results/atlas/tables/atlas.parquet src/synloss/experiments/atlas/atlas.parquet

# Checks that today's code gives the numbers of the studies that the last release stored.
# They were stored without AVX-512, with which NumPy's exp differs in the last bit.
same-numbers: $(READY)
	NPY_DISABLE_CPU_FEATURES='X86_V4 AVX512_ICL AVX512_SPR' $(ONE_THREAD) $(BIN)/python tests/stored_releases.py

pins: $(READY)
	$(UV) pip compile --quiet --upgrade --extra dev --universal --python-version 3.11 \
	    --no-annotate --custom-compile-command 'make pins' pyproject.toml -o envs/requirements.txt
