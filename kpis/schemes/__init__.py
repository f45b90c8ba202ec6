"""What regulation pays and takes."""
