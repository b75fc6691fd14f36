"""The load test and the drills, with the harness that the end-to-end tests share."""
