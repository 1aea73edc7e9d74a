"""One module for each question that a user asks. `bicliques` exports their functions."""
