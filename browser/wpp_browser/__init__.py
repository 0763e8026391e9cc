"""The kernel as it runs in a browser, under Pyodide. `../worker/main.js` starts it."""

import sys

from wpp_browser import trie

sys.modules["rpds"] = trie
