"""Records, the cluster tree, and the changes that reviewers make to them. No I/O."""
