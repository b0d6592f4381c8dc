"""Which tables a stage writes besides its outputs depends on the data. These can be asked for too."""


def undeclared_files():
    """A pattern for the paths in a stock's folder that are in a stage, and no rule's output."""
    declared = [file.partition("{stock}/")[2] for name in STAGES for file in getattr(rules, name).output]
    return f"(?!(?:{'|'.join(map(re.escape, declared))})$)(?:{'|'.join(STAGES)})/.+"


# Its pattern is tried on every file in the graph, so it is there only when a file is asked for.
if BATCH.names_files:

    rule other_table:
        """Make the stage, and see that it wrote this table."""
        input:
            record=lambda wanted: f"results/stocks/{wanted.stock}/{Path(wanted.file).parts[0]}/stage.json",
        output:
            table=update("results/stocks/{stock}/{file}"),
        wildcard_constraints:
            file=undeclared_files(),
        localrule: True
        shell: "test -e {output:q} || (echo 'Error: the stage wrote no such file:' {output:q} >&2; exit 1)"
