"""usage: day.py FOLDER ORDERS

Generates a day for the benchmarks that take one. The same number of orders gives the same day.
"""

import sys
from pathlib import Path

from common import generate_day

generate_day(Path(sys.argv[1]), seed=1, orders=int(sys.argv[2]))
