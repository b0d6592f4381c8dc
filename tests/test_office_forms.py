"""The forms that real offices' books come in, each as a kind, on figures of our own."""

import datetime

import pytest
from helpers import yearly_catches

from catchbook._problems import InputError

LB = 0.00045359237


def two(first, second):
    return {2003: first, 2004: second}


COD, BOTH = {"Cod": two(10, 20)}, {"Cod": two(10, 20), "Hake": two(3, 4)}
UNNAMED = {"stock": two(10, 20)}
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
MONTH_ROWS = "|".join(f"{month},2" for month in MONTHS)
PROVINCES = {"Aceh": 1, "Bali": 3, "Maluku": 6, "Indonesia": 10}
FORMS = {
    # Units
    "a multiple on its own line": (
        ",Thousands|Year,of pounds|2003,10|2004,20",
        {"stock": two(1e4 * LB, 2e4 * LB)},
    ),
    "a multiple in the title": (
        "Landings (in thousands)|Year,Pounds|2003,10|2004,20",
        {"stock": two(1e4 * LB, 2e4 * LB)},
    ),
    "a multiple in the header": ("Landings in kg|Year,Catch ('000)|2003,10|2004,20", UNNAMED),
    "a multiple in a column": (
        "Year,Species,Item,UOM,Scale,Code,Value|2003,Cod,Landings,kg,thousands,7,10"
        "|2004,Cod,Landings,kg,thousands,7,20",
        COD,
    ),
    "a unit glued to its header": ("YEAR,SPECIES,X_LANDEDKG|2003,Cod,10000|2004,Cod,20000", COD),
    "units after a gap": ("Catch|,,15,16|Species,,2003,2004||,,kg,kg||Cod,(1),10000,20000", COD),
    "a unit in each cell": ("year,catch|2003,10000 kg|2004,20 t", UNNAMED),
    "a unit over a list of items": (
        "Year,Item,Weight (kg)|2003,Landings,10000|2003,Discards,7|2004,Landings,20000",
        UNNAMED,
    ),
    "a multiple of other figures": (
        '"Weights are in tonnes, recruitment in thousands."|Year,Recruitment,Catches|2003,7,10|2004,8,20',
        UNNAMED,
    ),
    "a multiple of other figures, on its own line": (
        "Recruitment in thousands|Numbers in millions|Year,Recruits,Catch (t)|2003,7,10|2004,8,20",
        UNNAMED,
    ),
    "a unit in a row's footnote": (
        "Landings (t)|Species,2003,2004|Cod,10,20|Hake (a),3000,4000|(a) In kilograms.",
        BOTH,
    ),
    "a unit in a column's footnote": (
        "Landings (t)|Year,Cod,Hake*|2003,10,3000|2004,20,4000|* In kg",
        {"Cod": two(10, 20), "Hake*": two(3, 4)},
    ),
    "a unit in the title's footnote": ("Landings (1)|Species,2003,2004|Cod,10000,20000|(1) Kilograms", COD),
    "gross tonnes in Spanish": ("Desembarque (Miles de TMB)|Especie,2003,2004|Cod,0.01,0.02", COD),
    "live beside landed weight": ("Year,Landed weight (t),Live weight (t)|2003,8,10|2004,16,20", UNNAMED),
    "weight and value under one title, by heading": (
        "Quantity and value of landings|,2003,2004|Quantity - Tonnes|Cod,10,20|Value - KSh Million|Cod,7,8",
        COD,
    ),
    "weight and value under one title, by unit": (
        "Catch and value of catch|Species,Unit,2003,2004|Cod,Tonnes,10,20|Cod,1.000 ISK,700,800",
        COD,
    ),
    "weight and value under one title, by header": (
        "Produksi dan Nilai Produksi|Tahun,Volume (Ton),Nilai (000 Rp)|2003,10,700|2004,20,800",
        UNNAMED,
    ),
    "live pounds beside landed pounds, and in a second unit": (
        "Year,Landed Pounds,Live Pounds,Round weight (t)|2003,9000,22046,10|2004,9000,44092,20",
        UNNAMED,
    ),
    "a count of landings beside their weight": (
        "Year,Landings,Kilograms|2003,27,10000|2004,31,20000",
        UNNAMED,
    ),
    "a unit in the total's header alone": (
        "Landings by port|Year,Ayr,Bute,Total kg|2003,4000,6000,10000|2004,5000,15000,20000",
        UNNAMED,
    ),
    "columns of units, one of them the catch's": (
        "Year,StockSizeUnits,Catch,CatchUnits|2003,t,10000,kg|2004,t,20000,kg",
        UNNAMED,
    ),
    "a unit above the last column, in two languages": (
        "Catch by species|,,単位 Unit: 100 t|Year,Cod,Hake|平成15年(2003),0.1,0.03|2547 (2004),0.2,0.04",
        BOTH,
    ),
    "two units": ("Year,Species,Pounds,Metric tons|2003,Cod,22046,10|2004,Cod,44092,20", COD),
    "two units, one too coarse": ("Year,Species,kg,t|2003,Cod,400,0|2004,Cod,1400,1", {"Cod": two(0.4, 1.4)}),
    "two units, in turn": ("Year,Catch (kg),Catch (t)|2003,10000,|2004,,20", UNNAMED),
    "two units as rows": ("Species,Unit,2003,2004|Cod,t,10,20|Cod,kg,10000,20000|Cod,% of all,5,6", COD),
    "numbers beside weights": ("Year,Catch (number),Catch (t)|2003,700,10|2004,800,20", UNNAMED),
    "weight and money by port": (
        "Year,Port,Millions of Pounds,Millions of Dollars|2003,Ayr,1,7|2004,Ayr,2,8",
        {"stock": two(1e6 * LB, 2e6 * LB)},
    ),
    # Headers
    "a year among other words": (
        "LANDING_YEAR,SPECIES,WEIGHT_MTONS,ADJUST_YR|2003,Cod,10,2020|2004,Cod,20,2020",
        COD,
    ),
    "a word before a year": ("Landings|Species,2003,Prel. 2004|Cod,10,20", COD),
    "years in date cells": (
        {
            "a": [
                ["Landings"],
                ["Species", datetime.date(2003, 1, 1), datetime.date(2004, 1, 1)],
                ["Cod", 10, 20],
            ]
        },
        COD,
    ),
    "rows of stock, measure and unit": (
        "Stock,,Cod,Cod,Hake|Stock ID,,71,71,72|Assessment"
        " year,,2006,2006,2005|Parameter,Year,Catch,Abundance,Catch"
        "|Description,,Total catch,Adults,Kept|Unit,,t,t,kg|,2002,,,|,2003,10,50,3000|,2004,20,60,4000",
        BOTH,
    ),
    "a second row of years": (
        "Harvest (t)|Round fish,2003,2004|Cod,10,20|Round Total,10,20||Other kinds,2003,2004|Hake,3,4|Grand"
        " Total,13,24",
        BOTH,
    ),
    "a header on each page": (
        "Landings (t)|Species,2003,2004|Cod,10,20||(continued)|Species,2003,2004|Hake,3,4|Total,13,24",
        BOTH,
    ),
    "a column headed Fish": (
        "Landings|Year,Fish,Crabs|2003,10,3|2004,20,4",
        {"Fish": two(10, 20), "Crabs": two(3, 4)},
    ),
    "a line on how the file was made": ("Exported on 3 May 2021||Year,Tonnes|2003,10|2004,20", UNNAMED),
    "a line of units under such a year": ("LANDING_YEAR,WEIGHT|,kg|2003,10000|2004,20000", UNNAMED),
    "a bare table beside the catch": (
        "Year,Catch|2003,10|2004,20||Year,Salinity,Rain|2003,35,7|2004,34,9",
        UNNAMED,
    ),
    "indonesian": (
        "Produksi perikanan tangkap menurut jenis ikan (ribu ton)|Jenis"
        " ikan;2003;2004|Cod;0,01;0,02|Hake;0,003;0,004"
        "|Jumlah;0,013;0,024",
        BOTH,
    ),
    "portuguese": ("Ano;Espécie;Desembarques (quilos);Esforço|2003;Cod;10000;1|2004;Cod;20000;2", COD),
    # Time
    "years as sheets": (
        {
            "2003": [["Species", "Catch (t)"], ["Cod", 10], ["Hake", 3], ["Total", 13]],
            "Landings 2004": [["Species", "Catch (t)"], ["Cod", 20], ["Hake", 4]],
        },
        BOTH,
    ),
    "a year in the title": (
        "Landings by species in 2003 (t)|Species,North,South|Cod,4,6",
        {"Cod": {2003: 10}},
    ),
    "months under their year": (f"Year,Catch|2003,24|{MONTH_ROWS}|2004,20", {"stock": two(24, 20)}),
    "months over their year": (f"Year,Catch|2003,10|{MONTH_ROWS}|2004,24", {"stock": two(10, 24)}),
    "quarters and a year's total": (
        ",,First Quarter,Second Quarter,Third Quarter,Fourth Quarter|Year,Species,t,t,t,t|2003,Cod,1,2,3,4"
        "|2003,Hake,0,1,1,1|2003 TOTAL,,1,3,4,5|2004,Cod,2,4,6,8|2004,Hake,1,1,1,1|2004 TOTAL,,3,5,7,9",
        BOTH,
    ),
    # Labels
    "a group column of stocks": (
        "YEAR,MGT_AREA,SPECIES_GROUP,CATCH_MT|2003,A,Cod,4|2003,B,Cod,6|2004,A,Cod,20|2003,A,Hake,3"
        "|2004,B,Hake,4",
        BOTH,
    ),
    "boats among the labels": (
        "YEAR,SPECIES,MODE_NAME,TRIP_TYPE,X_RETAINED_NUM,X_RETAINED_MT,X_RELEASED_MT|2003,Cod,HIRED"
        " BOATS,A,9,1,7"
        "|2003,Cod,HIRED BOATS,B,9,2,7|2003,Cod,OWN BOATS,A,9,7,7|2004,Cod,OWN BOATS,A,9,20,7",
        COD,
    ),
    "sizes": ("year,species,size,catch|2003,Cod,1,4|2003,Cod,2,6|2004,Cod,1,5|2004,Cod,2,15", COD),
    "species within a stock's name": (
        "Year,Stock,Species,Catch|2003,N,Cod,10|2003,N,Hake,3|2003,S,Cod,1",
        {"N, Cod": {2003: 10}, "N, Hake": {2003: 3}, "S, Cod": {2003: 1}},
    ),
    "the same name under two fish": (
        "Landings|Species,2003,2004|Cod:,,|Atlantic,10,20|Halibut:,,|Atlantic,3,4",
        {"Cod, Atlantic": two(10, 20), "Halibut, Atlantic": two(3, 4)},
    ),
    "a description that is no item": (
        "Year,Species,Catch (kg),Description|2003,Cod,10000,A<B|2004,Cod,20000,A>B",
        COD,
    ),
    "a row that says capture": (
        "Fish production (t)|Branch,2003,2004|Open sea,10,20|Near shore,3,4|Lake capture,1,2",
        {"Open sea": two(10, 20), "Near shore": two(3, 4), "Lake capture": two(1, 2)},
    ),
    # Totals
    "members beside and under their group": (
        "Catch by province (t)|,,2003,2004|Whole"
        " country,,10,20|Upland,,3,5|,Ayr,1,2|,Bute,2,3|Lowland,,7,15|,Cowal,7,15",
        UNNAMED,
    ),
    "gears set in under species": (
        {
            "a": [
                ["Landings"],
                ["", 2003, 2004],
                ["Cod", 10, 20],
                ["  Trawl", 4, 5],
                ["  Line", 6, 15],
                ["Hake", 3, 4],
                ["  Trawl", 1, 1],
                ["  Line", 2, 3],
            ]
        },
        BOTH,
    ),
    "subtotals that only the total shows": (
        "Landings|Species,2003,2004|Round,13,24|Cod,10,20|Hake,3,4|Sole,1,1|Total,14,25",
        BOTH | {"Sole": two(1, 1)},
    ),
    "an area that holds two others": (
        "Species,Area,2003,2004,2005|Cod,4a,1,2,3|Cod,7,5,11,20|Cod,4b,4,7,9|Cod,3,0,0,1|Cod,4,5,9,12",
        {"Cod": two(10, 20) | {2005: 33}},
    ),
    "all boats beside some": (
        "year,gear,catch|2003,All boats,10|2004,All boats,20|2003,Small,3|2004,Small,9",
        UNNAMED,
    ),
    "stocks that are named as totals": (
        'Species,2003,2004|Cod total,10,20|"Hake, all areas",3,4',
        {"Cod total": two(10, 20), "Hake, all areas": two(3, 4)},
    ),
    "such a stock, which the total counts": (
        "Species,2003,2004|Cod total,10,20|Hake,3,4|Total,13,24",
        {"Cod total": two(10, 20), "Hake": two(3, 4)},
    ),
    "a named total that adds up": (
        "Species,2003,2004|Cod north,4,5|Hake,3,4|Cod south,6,15|Cod total,10,20",
        {"Cod north": two(4, 5), "Hake": two(3, 4), "Cod south": two(6, 15)},
    ),
    "landed and live weight as sheets": (
        {
            "Landed weight": [["year", "catch"], [2003, 8], [2004, 16]],
            "Live weight": [["year", "catch"], [2003, 10], [2004, 20]],
        },
        UNNAMED,
    ),
    "the country's row, in sheets of one year": (
        {
            str(year): [
                ["Landings (t)"],
                ["Province", "Cod", "Hake", "Sole"],
                *([name, n * times, 3 * n * times, 7 * n * times] for name, n in PROVINCES.items()),
            ]
            for year, times in two(1, 2).items()
        },
        {"Cod": two(10, 20), "Hake": two(30, 60), "Sole": two(70, 140)},
    ),
    "an area with one subarea": (
        "Species,Area,2003,2004|Cod,27.4,4,5|Cod,27.4.a,1,2|Cod,27.4.b,3,3|Cod,27.6,6,15|Cod,27.6.a,6,15",
        COD,
    ),
    "subtotals gathered at the foot": (
        "Landings (t)|Species,2003,2004|Cod,10,20|Hake,3,4|Squid,100,300|Octopus,50,70|Total fish,13,24"
        "|Total molluscs,150,370|Grand total,163,394",
        BOTH | {"Squid": two(100, 300), "Octopus": two(50, 70)},
    ),
    "a total with farmed fish in it": (
        "Production (t)|Year,Capture,Aquaculture,Total|2003,10,5,15|2004,20,9,29",
        UNNAMED,
    ),
    "the whole year beside its months": (
        f"Landings (t)|Year,{','.join(MONTHS)},Jan-Dec|2003,{'1,' * 12}12|2004,{'2,' * 12}24",
        {"stock": two(12, 24)},
    ),
    "the whole year under its months": (
        "year,month,catch|" + "|".join(f"2003,{month},2" for month in MONTHS) + "|2003,Jan-Dec,24",
        {"stock": {2003: 24}},
    ),
    "half years beside their last months": (
        "Landings (t)|Year,June,January-June,December,July-December|2003,1,4,2,6|2004,3,9,1,11",
        UNNAMED,
    ),
    "quarters beside their months": (
        "Landings (t)|Year,Jan,Feb,Mar,Q1,Q2,Q3,Q4|2003,1,1,1,3,2,1,4|2004,1,2,3,6,5,5,4",
        UNNAMED,
    ),
    "the countries that fish one stock": (
        "Landings of cod (t)|Year,Canada,France,Total|2003,4,6,10|2004,5,15,20",
        UNNAMED,
    ),
    "species under a title by region": (
        {
            str(year): [
                ["Landings by region (t)"],
                ["", "Gulf", "Quebec"],
                *([name, 1, by_year[year] - 1] for name, by_year in BOTH.items()),
            ]
            for year in (2003, 2004)
        },
        BOTH,
    ),
    "a region that is written as a standard error": (
        "Landings by area (t)|Year,NE,SE,SW|2003,1,3,6|2004,2,7,11",
        UNNAMED,
    ),
    "areas that are numbered": (
        "Landings by area (t)|Year,2A,3B,4,Total|2003,1,3,6,10|2004,2,7,11,20",
        UNNAMED,
    ),
    "fleets that are numbered": ("Catch (t)|,Fleet 1,Fleet 2|Year,Chile,Peru|2003,4,6|2004,5,15", UNNAMED),
    "one country in two columns": (
        "Catch of tuna (t)|Year,Japan,Korea,New Zealand,|,,,Commercial,Amateur|2003,1,2,3,4|2004,2,4,5,9",
        UNNAMED,
    ),
    "a pivot table": (
        "Species,Cod,,Hake,|Year,Licences,Tonnes,Licences,Tonnes|2003,7,10,8,3|2004,7,20,9,4",
        BOTH,
    ),
    "farmed fish among the rows": (
        "Year,Species,Type,Weight (t)|2003,Cod,Wild,10|2003,Cod,Farmed,70"
        "|2004,Cod,Wild,20|2004,Cod,Farmed,90",
        COD,
    ),
    "months glued to their measures": (
        "CRAB_YEAR,JAN_LANDED_MTONS,FEB_LANDED_MTONS,MAR_LANDED_MTONS|2003,1,3,6|2004,2,7,11",
        UNNAMED,
    ),
    "a year beside its last month": ("Catch (t)|Species,2003 Jan-Dec,2004 Jan-Dec,2004 Dec|Cod,10,20,2", COD),
    "a year glued to a letter, and a source of the catch": (
        "Species,YearC,CatchSource,vessel_length,Qty_t|Cod,2003,Log,VL12,1|Cod,2003,Log,VL24,9"
        "|Cod,2004,Log,VL12,20",
        COD,
    ),
    "a total beside one small part": (
        "Year,Species,Total catch (t),Last week catch (t)|2003,Cod,10,1|2004,Cod,20,0",
        COD,
    ),
    "a group among species, with months as columns": (
        "Landings (t)|Period: 01/01/2003 - 31/12/2003|Species,Jan,Feb,Mar|Cod,1,3,6|Hake,2,7,11"
        "|Fishes,3,10,17|Squid,9,5,1",
        {"Cod": {2003: 10}, "Hake": {2003: 20}, "Squid": {2003: 15}},
    ),
    "an animal named as fishers are": (
        "Landings (t)|Species,2003,2004|Cod,10,20|Anglers,3,4",
        {"Cod": two(10, 20), "Anglers": two(3, 4)},
    ),
    "limits beside the total": (
        "Catch (t) by gear|Year,Trawl,Pot,Total,ABC,OFL|2003,4,6,10,30,40|2004,5,15,20,30,40",
        UNNAMED,
    ),
    "a group of species, over all gears": (
        "Landings (t)|Gear,Species,2003,2004,2005|Pot,Cod,10,20,5|Pot,Hake,3,4,6|Pot,Groundfish,13,24,11"
        "|All gears,Groundfish,13,24,11",
        {"Cod": two(10, 20) | {2005: 5}, "Hake": two(3, 4) | {2005: 6}},
    ),
    "one species by agency": (
        "YEAR,AGENCY_CODE,X_SPECIES_NAME,WEIGHT_MTONS|2003,C,Cod,1|2003,O,Cod,9|2004,C,Cod,5|2004,O,Cod,15",
        COD,
    ),
    "a total with nothing but 'of which' under its heading": (
        "Catch (t)|,Total,Sea catch,,Inland catch|Year,,Total,Of which: Fish,|2003,13,10,7,3|2004,24,20,8,4",
        {"Sea": two(10, 20), "Inland": two(3, 4)},
    ),
    "capture as a part of production, over its index": (
        "Production (t)|,Total,Of which,|Year,,Caught,Aquaculture|2003,15,10,5|2004,29,20,9"
        "|,Index (Previous year = 100),,|2004,193,200,180",
        UNNAMED,
    ),
    "'by' in French": (
        "Production de la pêche par type de pêche (t)|,2003,2004|Chalut,4,5|Senne,6,15",
        UNNAMED,
    ),
    "millions of pounds in short": ("YEAR,HARVEST_MLB|2003,1|2004,2", {"stock": two(1e6 * LB, 2e6 * LB)}),
    "a column of percentages": ("Year,Harvest (t),Exploitation rate|2003,10,17%|2004,20,18%", UNNAMED),
    "weights under a title that names prices": (
        "Landed catch, revenue and price|,Ayr,Ayr|Landing Year,Round Weight (mt),Revenue ($)|2003,10,7"
        "|2004,20,8",
        UNNAMED,
    ),
    "numbers of fish beside pounds, under each species": (
        "Landings|,Cod,Cod,Hake,Hake|Year,Number of fish,Dressed kg,Number of fish,Dressed kg"
        "|2003,7,10000,7,3000|2004,8,20000,8,4000",
        BOTH,
    ),
    "a header over the rows' numbers": (
        "Catch by district (t)|District,,2003,2004|1,Ayr,1,2|2,Bute,3,7|3,Mull,6,11|,Total,10,20",
        UNNAMED,
    ),
    "a name with a word for catch, under headings of production": (
        "Production (t)|,Sea production,Sea production,Lake production,Lake production,"
        "|Year,Near,Far,Capture,Ponds,Total|2003,1,2,4,3,10|2004,2,5,9,4,20",
        {"Near": two(1, 2), "Far": two(2, 5), "Capture": two(4, 9), "Ponds": two(3, 4)},
    ),
    "a table of trade with a fault of its own": (
        "Landings|Year,Tonnes|2003,10|2004,20||Fish trading|Year,Source,Tonnes|2003,A,5|2003,B,6|2004,A,7",
        UNNAMED,
    ),
    "landing centres as labels, and as a source of purchases": (
        "Landings (t)|Year,Landing centre,Catch|2003,Ayr,4|2003,Bute,6|2004,Ayr,20"
        "||Fish trading (t)|Year,Landing centres,Hospitals|2003,5,1|2004,7,1",
        UNNAMED,
    ),
    "flags beside species in columns": (
        "year,flag,cod_mt,hake_mt|2003,JP,4,1|2003,PG,6,2|2004,JP,5,1|2004,PG,15,3",
        {"cod": two(10, 20), "hake": two(3, 4)},
    ),
    "a species named above each sheet's table": (
        {
            f"Sheet {number}": [
                ["Catches"],
                ["Species", name],
                ["Unit", "Tonnes"],
                [],
                ["Area", 2003, 2004],
                ["North", *by_year.values()],
            ]
            for number, (name, by_year) in enumerate(BOTH.items(), 1)
        },
        BOTH,
    ),
    "a heading that shows how far it reaches": (
        "Production (t)|,Catch,Catch,|Year,Cod,Hake,Sent for drying|2003,10,3,2|2004,20,4,2",
        BOTH,
    ),
    "last year's figures as a row": ("Landings (t)|Species,2003,2004|Cod,10,20|Previous year,7,10", COD),
    # Cells
    "years marked as provisional": ("Landings (t)|Species,2003 Rv,2004*)|Cod,10,20", COD),
    "numbered footnotes": ("Landings (t)|Species,2003,2004|Cod 1),10,20 2/|1) Coastal too.|2/ Revised.", COD),
    "a bracketed mark for confidential": ("year,catch|2003,10|2004,[c]", {"stock": two(10, None)}),
    "a typed table with leading dots": (
        "Landings (kg)|Species      2003     2004|Cod......  10,000   20,000|Hake.....   3,000    4,000"
        "|Total....  13,000   24,000",
        BOTH,
    ),
    "a code for missing": ("year,catch|2003,10|2004,-9999", {"stock": two(10, None)}),
    "a dash that is withheld": ("year,catch,Confidential|2003,-,|2004,-,*", {"stock": two(0, None)}),
    "a mark that points to a note": (
        "Species,2003,2004|Cod,***,20|*** Included in others",
        {"Cod": two(None, 20)},
    ),
    "a trace": ("year,catch|2003,<1|2004,20", {"stock": two(0, 20)}),
    "a list of codes beside commas": (
        'Year,Species,kg,Ref|2003,Cod,"10,000","40440,40442"|2004,Cod,"1,020,000",7',
        {"Cod": two(10, 1020)},
    ),
    "a comma that an average settles": (
        {"a": [["Year", "Catch"], [2003, 14503], [2004, "15,497 "], ["Average", 15000]]},
        {"stock": two(14503, 15497)},
    ),
    "a comma that an average makes decimal": (
        {"a": [["Year", "Catch"], [2003, 14.503], [2004, "15,497 "], ["Average", 15]]},
        {"stock": two(14.503, 15.497)},
    ),
    "a point that a total settles": (
        "Espèce;2003;2004|Cod;1.200;2.500|Hake;300;400|Total;1.500;2.900",
        {"Cod": two(1200, 2500), "Hake": two(300, 400)},
    ),
    "a point that small figures settle": (
        "Espèce;2003;2004|Cod;1.200;2.500|Hake;300;400|Sole;1.001;2.002|Bar;3.003;4.004",
        {"Cod": two(1200, 2500), "Hake": two(300, 400), "Sole": two(1001, 2002), "Bar": two(3003, 4004)},
    ),
    "tables of ice and of spending": (
        "Landings|Year,Tonnes|2003,10|2004,20||Production of ice plants|Year,Tonnes|2003,5|2004,6||"
        "Household spending on fish (kg)|Species,2003,2004|Cod,5,6||Exports|Year,Cod (t)|2003,1|2004,2",
        UNNAMED,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_figures_beside_it(read, form):
    content, expected = FORMS[form]
    book_set = read(content)
    assert yearly_catches(book_set) == {name: pytest.approx(by_year) for name, by_year in expected.items()}
    assert not kinds(book_set, "doubt") and not any(
        "add up to" in text
        for text in book_set.all_remarks()
        if "All boats" not in text and "Total catch" not in text
    )


def kinds(book_set, weight):
    remarks = [*book_set.remarks, *(remark for stock in book_set.stocks.values() for remark in stock.remarks)]
    return {remark.kind for remark in remarks if remark.weight == weight}


@pytest.mark.parametrize(
    "content, weight, kind",
    [
        ("Production of aquaculture (t)|Species,2003,2004|Carp,1,2", "doubt", "farmed fish"),
        ("Year,kg,t|2003,1000,1|2004,2000,2|2005,3000,30", "doubt", "units differ"),
        ("year,species,size,catch|2003,Cod,S,4|2003,Cod,L,6|2004,Cod,S,5|2004,Cod,L,", "doubt", "empty part"),
        (
            {"a": [["Catch by region"], ["", 2003, 2004], ["Upland", 9, 9], ["  Ayr", 1, 2]]},
            "doubt",
            "lines set in",
        ),
        (
            "Landings|Year,Cod (t),Hake (t),Sole (t),Ling (t),Pout (t),Boats|2003,1,3,7,15,31,9",
            "doubt",
            "whole fleet as effort",
        ),
        ("Landings (t)|Species,2003,2004|Cod,10,20|Hake,3,4|(a) In kilograms.", "doubt", "unit not placed"),
        (
            "Catch (t) by gear|Year,Trawl,Pot,Total,Cap|2003,4,6,10,31|2004,5,15,20,32",
            "doubt",
            "outside the total",
        ),
        ("Sport harvest|Species,2003,2004|Cod,10,20", "warning", "no unit"),
        ("year,catch|2003,1|2004,2", "note", "catch in tonnes"),
        (FORMS["all boats beside some"][0], "note", "total used"),
        (FORMS["a dash that is withheld"][0], "note", "withheld"),
        (FORMS["sizes"][0], "note", "rows split"),
        ("Species,2003,2004|Cod,**,20|Others,5,6|** Included in others", "doubt", "holds another stock"),
    ],
)
def test_an_unsure_reading_gets_a_remark(read, content, weight, kind):
    assert kind in kinds(read(content), weight)


@pytest.mark.parametrize(
    "content, message",
    [
        (
            "Year,HTS Number,Product Name,Volume (kg)|2003,302,COD,10|2004,302,COD,20",
            "no header or title says",
        ),
        ("Number of fish landed|Species,2003,2004|Cod,10,20", "not a weight"),
        ("stock,year,tsid,tsvalue|A,2003,TC,10|A,2003,SSB,70|A,2004,TC,20|A,2004,SSB,90", "several rows"),
        ("Landings (zillion t)|Year,Cod|2003,1|2004,2", "'zillion'"),
        ("Year,Catch (10 t)|2003,1|2004,2", "'10'"),
        ("Year,Lake capture,Ponds,Open sea,Near shore|2003,1,2,3,4|2004,2,3,4,5", "'?Ponds.* not understood"),
        ("Year,Pounds,Year,Punds|2003,1,2005,3|2004,2,2006,4", "Punds"),
        ("Source,Note,Year,Catch,Year,Catch|a,b,2003,10,2004,20", "could be the catch"),
    ],
)
def test_what_cannot_be_read_as_catch_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content, label, expected",
    [
        (
            "year,month,catch|2003,I kv,1|2003,II kv,4|2003,III kv,5|2003,Alt,10|2004,I kv,2|2004,II"
            " kv,8|2004,III kv,10|2004,Alt,20",
            "Alt",
            UNNAMED,
        ),
        (
            "Landings (t)|Loc,Species,2003,2004|PH,Cod,10,20|PH,Hake,3,4|I,Cod,1,5|I,Hake,1,3|IX,Cod,9,15"
            "|IX,Hake,2,1",
            "PH",
            BOTH,
        ),
    ],
)
def test_a_sum_under_an_unknown_word_is_asked_about(read, content, label, expected):
    with pytest.raises(InputError, match=f"'{label}' is as much as"):
        read(content)
    assert yearly_catches(read(content, described={"totals": [label]})) == expected


def test_money_keeps_its_sign_and_is_never_the_catch(read):
    book = {
        "a": [["Species", "Type", 2003, 2004], ["Cod", "Landings (t)", 10, 20], ["", "Value", "$1,200", 900]]
    }
    stock = read(book).stocks["Cod"]
    assert [row["value"] for row in stock.money()] == [1200, 900] and stock.currencies() == ["$"]
    with pytest.raises(InputError, match="which is money"):
        read('Landings|Species,2003,2004|Cod,"$1,200",$900')


def test_a_price_is_weighted_over_parts_and_a_repeated_effort_counts_once(read):
    rows = "2003,Cod,S,1,100,7|2003,Cod,L,3,200,7|2004,Cod,S,1,100,9|2004,Cod,L,1,300,9"
    stock = read(f"year,species,size,catch,price,effort|{rows}").stocks["Cod"]
    assert [(row["catch"], row["effort"]) for row in stock.fishing()] == [(4, 7), (2, 9)]
    assert [row["price"] for row in stock.money()] == [175, 200]


def test_a_column_of_years_beside_an_index_is_its_time(read):
    stock = read("year,catch,year.index1,index1|2003,10,2003.75,3|2004,20,2004.75,4").stocks["stock"]
    assert [(row["index"], row["timing"]) for row in stock.indices()] == [(3, 0.75), (4, 0.75)]


def test_catches_indices_and_errors_in_three_files_with_bare_headers(read):
    book_set = read(
        a="Year,Catch|2003,10|2004,20",
        b="Year,NOR_LL,SOU_LL|2003,4.1,|2004,3.9,1.5",
        c="Year,NOR_LL,SOU_LL|2003,0.1,|2004,0.1,0.2",
    )
    indices = [(row["series"], row["index"], row["cv"]) for row in book_set.stocks["stock"].indices()]
    # The CV of a log-normal is the root of exp(sd²) - 1.
    assert indices == [("NOR_LL", 4.1, 0.100251), ("NOR_LL", 3.9, 0.100251), ("SOU_LL", 1.5, 0.202017)]


def test_checks_are_made_on_a_book_of_any_length(read):
    species = [(f"Fish {'abcdefghij'[n % 10]}{n}", 11 + n, 7 + 2 * n, 5 + n * n) for n in range(700)]
    group = ("Demersals", *(sum(row[column] for row in species[:650]) for column in (1, 2, 3)))
    rows = "|".join(",".join(map(str, row)) for row in (group, *species))
    assert list(read(f"Landings|Species,2003,2004,2005|{rows}").stocks) == [row[0] for row in species]
    late = "|".join(f"{1900 + n // 20},S{n % 20},1,{'5' * (n > 2500)}" for n in range(2600))
    assert read(f"year,stock,catch,Boats|{late}").stocks["S1"].of("effort")


@pytest.mark.parametrize(
    "wanted", [{"country": "Oman"}, {"country": "omn"}, {"species": "YFT"}, {"area": "51"}]
)
def test_a_name_or_a_code_alone_picks_fishstat_rows(read, wanted):
    book = (
        "Country (Name),Country (ISO3 code),ASFIS species (Name),FAO major fishing area"
        " (Name),Unit,[2003],[2004]"
        "|Oman,OMN,Yellowfin [YFT],51 - Indian Ocean,Tonnes,10,20|Ghana,GHA,Skipjack [SKJ],34 -"
        " Atlantic,Tonnes,3,4"
    )
    assert list(yearly_catches(read(book, described=wanted)).values()) == [two(10, 20)]


def months(year, first, last, catch):
    return "year,month,catch|" + "|".join(f"{year},{month},{catch}" for month in range(first, last + 1))


@pytest.mark.parametrize(
    "earlier, later, catch",
    [
        ("year,catch|2003,9|2004 (Jan-Jun),6", "year,catch|2004,20", 20),
        (months(2004, 1, 6, 1), months(2004, 1, 12, 2), 24),
        (months(2004, 1, 6, 1), months(2004, 7, 12, 2), 18),
        (months(2004, 1, 6, 1), months(2004, 4, 12, 2), 21),
    ],
)
@pytest.mark.parametrize("names", ["ab", "ba"])
def test_a_later_file_completes_a_part_year(read, earlier, later, catch, names):
    stock = read(**dict(zip(names, (earlier, later), strict=True))).stocks["stock"]
    assert sum(row["catch"] for row in stock.fishing() if row["year"] == 2004) == catch
    assert sum(row["value"] for row in stock.ledger() if row["year"] == 2004) == catch
    assert not stock.revisions


def test_a_stock_that_an_edition_renames_keeps_its_first_name_and_its_doubts(read):
    old = "Landings|Species,2001,2002,2003|Cod,11,12,13|Scad,21,22,23"
    new = "Landings|Species,2002,2003,2004|Cod,12,13,14|Jacks,22,23,***|Sole,31,32,33"
    book_set = read(y2003=old, y2004=new)
    assert yearly_catches(book_set)["Scad"] == {2001: 21, 2002: 22, 2003: 23, 2004: None}
    assert list(book_set.stocks) == ["Cod", "Scad", "Sole"]
    assert {"renamed", "note for a figure"} <= {remark.kind for remark in book_set.stocks["Scad"].remarks}
    alone = read(a="Species,2002,2003|Scad,22,23", b="Species,2002,2003|Jacks,22,23")
    assert list(alone.stocks) == ["Scad", "Jacks"]


def test_a_year_given_twice_needs_a_later_edition(read):
    slip, mended = "year,catch|2002,5|2004,6|2004,7", "year,catch|2003,6|2004,7|2005,8"
    assert yearly_catches(read(a=slip, b=mended)) == {"stock": {2002: 5, 2003: 6, 2004: 7, 2005: 8}}
    with pytest.raises(InputError, match="2004 is given twice"):
        read(a=slip, b=mended, editions={"a": 2, "b": 1})
