"""What joins the parts into one site: its environment, menus, health checks, first start and REST routes."""
