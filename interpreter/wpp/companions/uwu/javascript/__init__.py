"""From checked uwu to JavaScript, and running it."""
