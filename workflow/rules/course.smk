PROGRESS = [f"course.{key}" for key in "years step window loss_rate excitability toxicity".split()]
PROGRESS += [homeostasis_in_time, "analysis.runaway_factor"]
IN_STEPS = (*FIRST_TWIN, *MEASURE_KEYS, "stability.enabled")  # what each step measures
ONE_COURSE = "course/{scenario}/r{realization}/{treatment}/{batch}"

# Follow one network through the years, with one treatment or none.
job_rule("follow_course", ONE_COURSE, settings=uses(*NETWORK, *PROGRESS, *IN_STEPS, simulates=True))

# Join the steps of all courses.
table_rule(
    "course",
    steps=made_by(rules.follow_course, at=inputs.courses),
    settings=uses(
        "course.treatments",
        "course.treated",
        point={"scenarios": SETTINGS.scenarios} | FURTHER_UNITS,
        enabled=SETTINGS.course.enabled,
    ),
)

# Find how each course ended, and the year in which its rate failed.
table_rule("course_onset", csv=True, course=made_by(rules.course), settings=uses())

# Average the onsets over realizations, and compare each treatment with none.
table_rule("course_summary", csv=True, onsets=made_by(rules.course_onset), settings=uses())

# Average the steps over realizations.
table_rule(
    "course_means",
    script_name="means",
    steps=made_by(rules.course),
    onsets=made_by(rules.course_onset),
    settings=uses(),
)
