from regles.models.books import BookVersion, Draft, Retirement
from regles.models.lines import LineProfile, LineSection, Route, RouteStep, SpeedLimit

__all__ = ["BookVersion", "Draft", "LineProfile", "LineSection", "Retirement", "Route", "RouteStep", "SpeedLimit"]
