"""How long a picture takes, from sending the cell to a real kernel until it is idle again."""

from collections.abc import Iterator
from statistics import median

from measure import EXAMPLES, PROGRAMS, Row, kernel, round_trip


def rows() -> Iterator[Row]:
    with kernel("wpp") as client:
        round_trip(client, (EXAMPLES / "search_tree.wpp").read_text())
        for magic in ("%typeof less", "%heap", "%cases insert"):
            times = [round_trip(client, magic) for _ in range(9)]
            yield Row(f"`{magic}`, on the search tree example", 1000 * median(times), 50, " ms")
        long_sum = "%typeof " + " + ".join(["1"] * 3000)
        yield Row(
            "`%typeof` a sum of 3,000 terms", 1000 * round_trip(client, long_sum), 2000, " ms"
        )
        round_trip(client, (PROGRAMS / "list.wpp").read_text().replace("500000", "100000"))
        yield Row("`%heap` of 100,000 cells", 1000 * round_trip(client, "%heap"), 2000, " ms")
