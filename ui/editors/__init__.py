"""The data sheets as tables to edit."""
