"""`make bench`: whole jobs timed beside the scripts that a competent user would write."""
