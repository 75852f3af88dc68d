"""One small plan, and ways to write it and to compare what was read."""

import zipfile
from pathlib import Path

import xlsxwriter

SAMPLES = Path(__file__).parents[2] / "samples"
FIXTURES = Path(__file__).parent / "fixtures"

GRID = "machine,Bolt,Nut,time\nLathe,30,60,8\nPress,,90,6\nassortment,1,2,\n"
RATES = "machine,product,rate\nLathe,Bolt,30\nLathe,Nut,60\nPress,Nut,90\n"
TIME = "machine,time\nLathe,8\nPress,6\n"
ASSORTMENT = "product,assortment\nBolt,1\nNut,2\n"
SHOP = (
    {("Lathe", "Bolt"): 30, ("Lathe", "Nut"): 60, ("Press", "Nut"): 90},
    {"Lathe": 8, "Press": 6},
    {"Bolt": 1, "Nut": 2},
)


def contents(plan):
    """The rates, the time and the assortment, by name."""
    pairs = zip(plan.machine, plan.product, plan.rate, strict=True)
    return (
        {(plan.machines[i], plan.products[j]): rate for i, j, rate in pairs},
        dict(zip(plan.machines, plan.time, strict=True)),
        dict(zip(plan.products, plan.assortment, strict=True)),
    )


def write(content, name="plan.csv"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def text_file(text):
    """A CSV file in whose text a bar ends a line."""
    return write(text.replace("|", "\n"))


def steps(plan):
    """The time of one piece on each machine, by product and operation."""
    found = {}
    for i, need, rate in zip(plan.machine, plan.need, plan.rate, strict=True):
        key = plan.products[plan.needs.product[need]], plan.needs.operation[need]
        found.setdefault(key, {})[plan.machines[i]] = round(1 / rate, 9)
    return found


def folder(rates=RATES, time=TIME, assortment=ASSORTMENT):
    Path("shop").mkdir()
    for name, text in {"rates": rates, "time": time, "assortment": assortment}.items():
        if text is not None:
            write(text, f"shop/{name}.csv")
    return "shop"


def cells(text):
    """Comma-separated text as the rows of a sheet."""

    def typed(field):
        return float(field) if field.replace(".", "", 1).isdigit() else field or None

    return [[typed(field) for field in line.split(",")] for line in text.splitlines()]


def workbook(sheets, name="plan.xlsx", edit=None, **options):
    """Write sheets of text or rows. `edit(book, sheet)` then changes the first sheet."""
    with xlsxwriter.Workbook(name, {"strings_to_formulas": False, **options}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(cells(rows) if isinstance(rows, str) else rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, book.worksheets()[0])
    return name


def rewrite(name, change, part="xl/worksheets/sheet1.xml"):
    """Change the text of one part of a workbook."""
    with zipfile.ZipFile(name) as archive:
        parts = {member: archive.read(member) for member in archive.namelist()}
    before, parts[part] = parts[part], change(parts[part].decode()).encode()
    assert parts[part] != before
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, data in parts.items():
            archive.writestr(member, data)
    return name


# A shop whose tables name their units, in text whose bars end lines.
SPEEDS = "Machine,Product,Rate (pcs/h)|Lathe,Bolt,30|Lathe,Nut,60|Press,Bolt,20|Press,Nut,90"
HOURS = "Machine,Available hours|Lathe,160|Press,120"
DEMAND = "Product,Demand|Bolt,4000|Nut,6000"


def blocks(rates=SPEEDS, time=HOURS, assortment=DEMAND):
    """A CSV file with the three tables under each other."""
    return text_file("||".join(filter(None, (rates, time, assortment))))


def sheets(rates=SPEEDS, time=HOURS, assortment=DEMAND, **others):
    tables = {"rates": rates, "time": time, "assortment": assortment, **others}
    return workbook({name: text.replace("|", "\n") for name, text in tables.items() if text})
