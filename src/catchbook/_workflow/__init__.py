"""What Snakemake needs: the plan of jobs, a job's files, and the run itself."""
