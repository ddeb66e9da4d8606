"""The processes that work on datasets and jobs. A new one is one module and one line here.

They are named and not imported, so that the command can list them without loading NumPy.
"""

# The module that holds each one's `PROCESS`, by the name of its command.
ANALYSES = {
    "screen": "sandboil.analysis.screening.process",
    "fragility": "sandboil.analysis.fragility.process",
    "hazard-map": "sandboil.analysis.hazard_map.process",
}
