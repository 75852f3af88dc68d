"""What an engineer would write in our place, with pandas and HiGHS: `peer_script.py FOLDER SOLVER`.

It reads three CSV files and prints the allocation as CSV. SOLVER is ipx or simplex.
"""

import sys

import highspy
import numpy as np
import pandas as pd


def main(folder: str, solver: str) -> None:
    rates, times, assortment = (
        pd.read_csv(f"{folder}/{name}.csv") for name in ("rates", "time", "assortment")
    )
    i = pd.Index(times["machine"]).get_indexer(pd.Index(rates["machine"]))
    j = pd.Index(assortment["product"]).get_indexer(pd.Index(rates["product"]))
    m, n, pairs = len(times), len(assortment), len(rates)

    model = highspy.HighsLp()  # a column for each pair's time, and then μ
    model.num_col_, model.num_row_ = pairs + 1, m + n
    model.col_cost_ = np.r_[np.zeros(pairs), -1.0]
    model.col_lower_, model.col_upper_ = np.zeros(pairs + 1), np.full(pairs + 1, np.inf)
    model.row_lower_ = np.r_[np.full(m, -np.inf), np.zeros(n)]
    model.row_upper_ = np.r_[times["time"], np.full(n, np.inf)]
    matrix = model.a_matrix_
    matrix.start_ = np.r_[np.arange(pairs + 1) * 2, 2 * pairs + n]
    matrix.index_ = np.r_[np.c_[i, m + j].ravel(), m + np.arange(n)]
    matrix.value_ = np.r_[np.c_[np.ones(pairs), rates["rate"]].ravel(), -assortment["assortment"]]

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", solver)
    highs.passModel(model)
    highs.run()
    rates["time"] = highs.getSolution().col_value[:pairs]
    rates[rates["time"] > 1e-9].to_csv(sys.stdout, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
