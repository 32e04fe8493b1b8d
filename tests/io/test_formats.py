"""Miniatures of loggers' and services' layouts. Each holds a first speed of 5 m/s, or of 10 knots or mph."""

import pytest

KNOTS, MPH = 10 * 1852 / 3600, 10 * 0.44704
EPW_ROW = "1999,1,1,{},0,?9?9,3.0,1.0,80,99000,0,0,200,0,0,0,0,0,0,0,200,5.0,9,9,20,900\n"

# Name -> text, speed in m/s, height in m, first timestamp
MINIATURES = {
    "nrg_blocks": (
        "Channel #\t1\nDescription\tCup Anem\nHeight\t100  ft\nUnits\tmph\n\n"
        "Channel #\t2\nUnits\tC\n\n"
        "Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH1Min\n3/21/2010 00:00:00\t10\t1\t14\t6\n",
        MPH, 30.48, "2010-03-21 00:00",
    ),
    "campbell": (
        '"TOA5","ridge","CR1000"\n"TIMESTAMP","RECORD","WS_30m","WS_30m_2"\n"TS","RN","m/s","m/s"\n'
        '"","","Avg","Std"\n"2020-01-01 00:10:00",0,5,1\n"2020-01-01 00:20:00",1,"NAN",1\n',
        5, 30, "2020-01-01 00:10",
    ),
    "ammonit": (
        "Date/time,Top;wind_speed;Avg,Top;wind_speed;Count\n2014-07-17 15:50:00,5,600\n"
        "2014-07-17 16:00:00,6,600\n\n[Top;wind_speed]\nsensor_height=99.5\n",
        5, 99.5, "2014-07-17 15:50",
    ),
    "davis": (
        "\t\tWind\tWind\tHi\tHi\nDate\tTime\tSpeed\tDir\tSpeed\tDir\n28/11/10\t1:30 p\t5\tSW\t9\tW\n",
        5, None, "2010-11-28 13:30",
    ),
    "lidar": (
        "HeaderSize=1\nTimestamp (end of interval)\t40m Wind Speed (m/s)\t40m Z-wind (m/s)\t\n"
        "2016/11/24 00:10\t5\t0.1\t\n2016/11/24 00:20\t6\t0.1\t\n",
        5, 40, "2016-11-24 00:00",
    ),
    "vortex": (
        "Lat=52.1  Lon=14.1  Hub-Height=120  Timezone=01.0\n\nYYYYMMDD HHMM  M(m/s) D(deg)  T(C)\n"
        "20030101 0000    5.0    133   -9.2\n20030101 0100    6.0    133   -9.2\n",
        5, 120, "2003-01-01 00:00",
    ),
    "open_meteo": (
        "latitude,longitude,elevation,utc_offset_seconds\n52.5,13.4,38.0,0\n\n"
        "time,wind_speed_10m (km/h)\n2024-11-14T00:00,18\n2024-11-14T01:00,20\n",
        5, 10, "2024-11-14 00:00",
    ),
    "nasa_power": ("YEAR,DOY,WS50M,WS50M_RANGE\n2020,60,5,3\n2020,61,-999,3\n", 5, 50, "2020-02-29 00:00"),
    "knmi": (
        "# STN,YYYYMMDD,   HH,   DD,   FH,   FF\n\n  260,20000101,   23,  990,   50,   70\n"
        "  260,20000101,   24,  200,   52,   70\n",
        5, None, "2000-01-01 22:00",
    ),
    "dwd": ("STATIONS_ID;MESS_DATUM;FF_10;DD_10;eor\n 3;202001010010;  5.0; 200;eor\n", 5, None, "2020-01-01 00:10"),
    "met_eireann": ("date,ind,wdsp,ind,wddir\n01-jan-2024 00:00,2,10,2,160\n", KNOTS, None, "2024-01-01 00:00"),
    "meteostat": ("time,temp,wdir,wspd,wpgt,pres\n2022-05-01 00:00:00,9,200,18,,1010\n", 5, None, "2022-05-01 00:00"),
    "isd": ('"STATION","DATE","WND"\n"071","2003-01-01T01:00:00","190,1,N,0050,1"\n', 5, None, "2003-01-01 01:00"),
    "isd_lite": ("2020 01 01 00  50  20 10150  270  50  8 -9999 -9999\n", 5, None, "2020-01-01 00:00"),
    "ndbc": (
        "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s  m\n"
        "2019 08 01 00 10 231  5.0 99.0 99.00\n",
        5, None, "2019-08-01 00:10",
    ),
    "inmet": (
        "LATITUDE:;-22,9\nData;Hora UTC;VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);\n"
        "2026/01/01;0100 UTC;7,5;5,0;\n",
        5, None, "2026-01-01 01:00",
    ),
    "epw": (
        "LOCATION,Ridge,,,TMY,1,41.9,-87.9,-6.0,201.0\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
        + EPW_ROW.format(1) + EPW_ROW.format(2),
        5, None, "1999-01-01 00:00",
    ),
    "srw": (
        "1,city,TX,US,2012,35.2,-101.9,1000,1,8760\nModelled\nTemperature,Pressure,Speed,Direction\n"
        "C,atm,m/s,Degrees\n80,80,80,80\n" + "4.7,0.88,5.0,358.5\n" * 8760,
        5, 80, "2001-01-01 00:00",
    ),
    "rows_by_height": (
        "time,height,speed\n" + "".join(f"2020-01-01 0{h}:00,{z},{z / 16}\n" for h in range(3) for z in (40, 80)),
        5, 80, "2020-01-01 00:00",
    ),
    "rows_by_quantity": (
        "parameter,date,value,unit\nwind_speed,2020-01-01,18,km/h\nwind_direction,2020-01-01,100,deg\n",
        5, None, "2020-01-01 00:00",
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", MINIATURES)
def test_miniature(read, name):
    text, speed, height, start = MINIATURES[name]
    site = read(text)
    *_, lowest = speeds = site.of_kind("speed")
    assert site.data[speeds[0].column].iloc[0] == pytest.approx(speed)
    assert (speeds[0].height_m, f"{site.data.index[0]:%Y-%m-%d %H:%M}") == (height, start)
    assert len(speeds) == 1 or lowest.height_m != height


def test_isd_quality_codes(read):
    # NOAA's ISD format document: code 1 passed all checks, 3 is erroneous, and 9999 is missing.
    fields = ["190,1,N,0050,1", "190,1,N,0300,3", "999,9,9,9999,9"]
    site = read("DATE,WND\n" + "".join(f'2003-01-01T0{n}:00:00,"{f}"\n' for n, f in enumerate(fields)))
    verdict = next(c for c in site.of_kind("quality") if c.sensor == "WND speed")
    assert (site.data[verdict.column].tolist(), site.data["WND speed"].count()) == ([0, 1, 0], 2)


def test_the_place_is_read_from_the_heading(read):
    site = read(MINIATURES["epw"][0])
    assert (site.latitude, site.longitude, site.elevation_m, site.utc_offset_hours) == (41.9, -87.9, 201, -6)
