"""DuckDB's sum of a folder of machines by five minutes. Prints the bytes written, and the query's milliseconds."""

import sys
import time

import duckdb


def main(folder: str, threads: int) -> None:
    connection = duckdb.connect(config={"threads": threads})
    # Told the layout, and to convert only the two columns that it needs.
    columns = {f"c{at}": "VARCHAR" for at in range(11)} | {"c0": "BIGINT", "c8": "DOUBLE"}
    query = f"""SELECT c0 // 300, sum(c8) * 1024 * 300
        FROM read_csv(?, delim = ';', header = true, auto_detect = false, columns = {columns}) GROUP BY 1"""
    start = time.perf_counter()
    rows = connection.execute(query, [f"{folder}/*.csv"]).fetchall()
    print(sum(row[1] for row in rows), (time.perf_counter() - start) * 1000)


main(sys.argv[1], int(sys.argv[2]))
