"""Yearly failure probability, sizing for a target, design-code checks and residual risk."""

from talusnet.core.risk._design import Design, Element, EnergyClass, Onr, Uni
from talusnet.core.risk._rating import PUBLISHED_ZONES, Rating, Zone
from talusnet.core.risk._simulated import SimulatedCapacity, SimulatedProbability
from talusnet.core.risk._site import Percentiles, Site, Survey
