"""Changes that waited on a device: each is applied once, or kept in view until someone decides."""
