"""What the notebooks need beside spark-pwl: data, peers, a clock and drawing."""
