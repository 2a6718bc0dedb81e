"""Yearly failure probability, sizing for a target, design-code checks and residual risk."""

from talusnet.core.risk._assess import assess_risk
from talusnet.core.risk._assessment import RiskAssessment
from talusnet.core.risk._capacity import event_failure_probability
from talusnet.core.risk._catalogue import energy_classes
from talusnet.core.risk._charts import mass_chart
from talusnet.core.risk._design import Design, Element, EnergyClass, Onr, Uni
from talusnet.core.risk._format import chance as format_probability
from talusnet.core.risk._hazard import failure_within
from talusnet.core.risk._kits import read_kits, user_kits_path, write_kits
from talusnet.core.risk._mass import MassLaw, mass_law
from talusnet.core.risk._rating import PUBLISHED_ZONES, Rating, Zone
from talusnet.core.risk._result import Chart, Table
from talusnet.core.risk._simulated import SimulatedCapacity, SimulatedProbability
from talusnet.core.risk._site import Percentiles, Site, Survey
from talusnet.core.risk._survey import read_survey

__all__ = [
    "PUBLISHED_ZONES",
    "Chart",
    "Design",
    "Element",
    "EnergyClass",
    "MassLaw",
    "Onr",
    "Percentiles",
    "Rating",
    "RiskAssessment",
    "SimulatedCapacity",
    "SimulatedProbability",
    "Site",
    "Survey",
    "Table",
    "Uni",
    "Zone",
    "assess_risk",
    "energy_classes",
    "event_failure_probability",
    "failure_within",
    "format_probability",
    "mass_chart",
    "mass_law",
    "read_kits",
    "read_survey",
    "user_kits_path",
    "write_kits",
]
