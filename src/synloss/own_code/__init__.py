"""The user's own code: how it is imported, called, and watched for edits."""
