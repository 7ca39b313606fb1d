"""Sheets and workbooks that a test spells out."""

from openpyxl import Workbook

import pdptw_bench as pb


def read_sheet(folder, text, **settings):
    (folder / "s.csv").write_text(text, encoding="utf-8")
    return pb.read(folder / "s.csv", **settings)


def book_of(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def read_book(folder, book, **settings):
    book.save(folder / "s.xlsx")
    return pb.read(folder / "s.xlsx", **settings)
