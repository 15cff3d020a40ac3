# When does the rate fail, and when does a treatment help?
# Cost: 9 minutes on the fast engine.
#
# The disease over twenty years, and what treatments gain or lose by the year in which they start.
# Open figures/course.png and figures/treatments.png. docs/course.md defines the terms.

study: progression
engine: fast
realizations: 8
course:
  enabled: true
  treated: [limited]
  treatments:
    higher limit from 0: {start: 0, limit: 2}
    higher limit from 2.5: {start: 2.5, limit: 2}
    higher limit from 5: {start: 5, limit: 2}
    higher limit from 7.5: {start: 7.5, limit: 2}
    faster from 0: {start: 0, tau: 0.5}
    faster from 2.5: {start: 2.5, tau: 0.5}
    faster from 5: {start: 5, tau: 0.5}
    faster from 7.5: {start: 7.5, tau: 0.5}
    higher target from 0: {start: 0, target: 1.5}
    higher target from 2.5: {start: 2.5, target: 1.5}
    higher target from 5: {start: 5, target: 1.5}
    higher target from 7.5: {start: 7.5, target: 1.5}
    slower loss from 0: {start: 0, loss_rate: 0.025}
    slower loss from 2.5: {start: 2.5, loss_rate: 0.025}
    slower loss from 5: {start: 5, loss_rate: 0.025}
    slower loss from 7.5: {start: 7.5, loss_rate: 0.025}
sweep:
  - name: No hyperactivity
  - name: Harmless hyperactivity
    course.excitability: {0: 1, 1: 1.4, 3: 1.4, 5: 1}
  - name: Toxic hyperactivity
    course.excitability: {0: 1, 1: 1.4, 3: 1.4, 5: 1}
    course.toxicity: 3
    course.treatments:                # besides those above, a drug that damps the E cells
      drug from 0: {start: 0, changes: {threshold: {E: 1.1}}}
      drug from 2.5: {start: 2.5, changes: {threshold: {E: 1.1}}}
      drug from 5: {start: 5, changes: {threshold: {E: 1.1}}}
      drug for 5 years: {start: 0, end: 5, changes: {threshold: {E: 1.1}}}
  - name: Toxic, no hyperactivity     # how much of the loss is only the noise of short windows
    course.toxicity: 3
    course.treatments: {}

# The steady grid is kept small, as this study is not about it.
weights: [1.4]
losses: [0.3]
perturbation: {enabled: false, time: 4000}
stability: {enabled: false}
theory: {enabled: false}
examples: {enabled: false}
cross_check: {points: 1}
