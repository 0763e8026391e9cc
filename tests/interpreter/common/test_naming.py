from wpp.common.text.naming import Notation, Phrase, Shortener


def test_the_start_of_a_long_chain_is_found_in_linear_work():
    visits, chain = [], ()
    for _ in range(3000):
        chain = (chain,)

    def parts(link):
        visits.append(link)
        return [link[0], " + n"] if link else ["n"]

    text = Shortener().meaning(Phrase(chain, Notation(parts, lambda _: "e")))
    assert text.startswith("n + n + n") and text.endswith("…")
    assert len(visits) < 5 * 3000
