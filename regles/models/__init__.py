from regles.models.books import BookVersion, Draft, Retirement
from regles.models.lines import LineProfile, LineSection, RailNetwork, Route, RouteStep, SpeedLimit

__all__ = [
    "BookVersion",
    "Draft",
    "LineProfile",
    "LineSection",
    "RailNetwork",
    "Retirement",
    "Route",
    "RouteStep",
    "SpeedLimit",
]
