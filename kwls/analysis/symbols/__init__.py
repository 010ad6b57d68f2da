"""What is declared, who depends on it, and how a name is looked up."""
