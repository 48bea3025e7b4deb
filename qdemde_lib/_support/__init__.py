"""Arrays, checks, threads, Adam, sample weights and moved names. Nothing here knows the method."""
