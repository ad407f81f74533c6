"""Which kind of device to build for a job."""
