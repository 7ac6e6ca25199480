"""Projects, their members and invitations to them."""
