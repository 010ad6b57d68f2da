"""What `kwls` exports. Import it from there: these modules are private."""
