"""Which files a study consists of, what each depends on, and which of them are outdated."""
