from regles.models.lines import LineSection, Route, RouteStep, SpeedLimit

__all__ = ["LineSection", "Route", "RouteStep", "SpeedLimit"]
