from regles.models.books import BookVersion, Draft
from regles.models.lines import LineSection, Route, RouteStep, SpeedLimit

__all__ = ["BookVersion", "Draft", "LineSection", "Route", "RouteStep", "SpeedLimit"]
