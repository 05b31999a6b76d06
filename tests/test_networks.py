"""ASCE against the ET that station networks publish from their own measurements."""

import pandas as pd

import etexplore as ex


def test_each_siar_station(outside_data):
    folder = outside_data("siar")
    names = {
        "Fecha": "time",
        "TempMax": "tmax",
        "TempMin": "tmin",
        "HumedadMax": "rhmax",
        "HumedadMin": "rhmin",
        "VelViento": "wind",
        "Radiacion": "rs",
    }
    errors = {}
    for place in pd.read_csv(folder / "stations.csv").itertuples():
        table = pd.read_csv(folder / f"{place.station}.csv").rename(columns=names)
        climate = ex.as_climate(table, lat=place.lat, elevation=place.elevation, units={"rs": "W/m2"})
        errors[place.station] = float(ex.scores(ex.estimate(climate), table["EtPMon"]).mae)
    assert len(errors) == 27
    assert max(errors.values()) <= 0.06


def test_coagmet_both_crops(outside_data):
    table = pd.read_csv(outside_data("exports") / "coagmet_hyk02.txt")
    units = {"rs": "W/m2", "wind": "km/day", "rhmax": "1", "rhmin": "1"}
    climate = ex.as_climate(table, rs=table.solar, wind=table.windrun, lat=40.49, elevation=1138, units=units)
    assert ex.scores(ex.estimate(climate, "asce_short"), table["et_asce0"]).mae <= 0.04
    assert ex.scores(ex.estimate(climate, "asce_tall"), table["et_asce"]).mae <= 0.04


def test_cimis_davis_hourly(outside_data):
    table = pd.read_csv(outside_data("cimis") / "davis_hourly_2015.csv")
    climate = ex.as_climate(
        time=pd.to_datetime(table.Date) + pd.to_timedelta(table.Hour // 100, unit="h"),
        tmean=table.HlyAirTmpValue,
        ea=table.HlyVapPresValue,
        rs=table.HlySolRadValue,
        wind=table.HlyWindSpdValue,
        lat=38.536,
        lon=-121.776,
        elevation=18,
        units={"rs": "W/m2"},
        time_label="end",
    )
    assert ex.scores(ex.estimate(climate), table["HlyAsceEtoValue"]).mae <= 0.015
