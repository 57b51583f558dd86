"""Who may use the server: accounts, sessions and the site's settings."""
