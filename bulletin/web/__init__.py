"""What the pages and endpoints of every part share. It knows no model."""
