# conda env create -f envs/environment.yaml && conda activate synloss && pip install --no-deps -e .
name: synloss
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
