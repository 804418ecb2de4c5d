import json
import math

import numpy as np
import pytest

from core.errors import InputError
from core.preparation import prepare
from core.preparation.statistics import correlations, normalised, summarise

SPEED = "x [m],t [s],v [m/s]"

CLOSED = {"unknown_constants": False}


def roles(problem):
    return {column.name: column.reason or column.role for column in problem.columns}


def message(problem, code):
    return " ".join(w["message"] for w in problem.to_dict()["warnings"] if w["code"] == code)


def chosen(options, choice):
    if choice.key is None:
        return {**options, choice.option: choice.value}
    return {**options, choice.option: {**options.get(choice.option, {}), choice.key: choice.value}}


def test_inspect(table):
    described = prepare(table("fluid,x [cm],t [s],v [m/s]", fluid=["oil"] * 12, x=[0.5, 20]))
    found = json.loads(json.dumps(described.to_dict(), allow_nan=False))
    expected = {"name": "x", "role": "input", "unit": "cm", "dimensions": {"length": 1}}
    assert (expected | {"min": 0.005, "max": 0.2}).items() <= found["columns"][1].items()
    assert found["columns"][0]["dimensions"] is found["columns"][0]["min"] is None
    assert found["rows"] == 12
    assert found["warnings"] == [{"code": "columns_ignored", "message": "Ignored: fluid (text)."}]


def test_the_measured_tables(shared):
    pipe = prepare(shared / "data" / "pipe_friction.csv")
    assert pipe.sample.names == ("U", "d", "L", "rho", "mu", "g")
    assert (pipe.rows, len(pipe.sample.y), pipe.sample.rows[0]) == (312, 305, 1)
    assert pipe.sample.x[0] == pytest.approx([1.163, 0.02855, 0.612, 999.7, 1.292e-3, 9.81])
    assert "L in 7" in message(pipe, "rows_dropped")
    assert set(pipe.labels()["fluid"]) == {"water", "air"}
    without = prepare(shared / "data" / "pipe_friction.csv", roles={"L": "ignored"})
    assert len(without.sample.y) == 312

    keyhole, seven = shared / "data" / "keyhole.csv", "etaP,Vs,r0,alpha,rho,cp,Tl-T0".split(",")  # noqa: SIM905
    by_matrix = prepare(keyhole, dimensions=shared / "data" / "keyhole.dimensions.csv").sample
    units = shared / "data" / "keyhole.units.csv"
    by_list = prepare(keyhole, dimensions=units, inputs=seven, output="e").sample
    assert list(by_matrix.names) == seven and by_matrix.output.name == "e*"
    assert [v.dimension for v in by_matrix.inputs] == [v.dimension for v in by_list.inputs]


def test_roles(table):
    count = range(1, 13)
    data = table("Nr.,k,x [m],y* [-],t [m],Run", **{"Nr.": count}, k=count, x=count, Run=[3, 7] * 6)
    number = "a running number"
    assert roles(prepare(data)) == {
        "Nr.": number, "k": number, "x": "input", "y*": "output", "t": "input", "Run": number,
    }  # fmt: skip
    assert roles(prepare(data, units={"k": "1"}))["k"] == "input"
    assert prepare(data, inputs=["T", "x [m]"], output="K").inputs == ("t", "x")
    assert prepare(table(SPEED), inputs=["v", "x"]).output == "t"


@pytest.mark.parametrize(
    ("header", "cells", "options", "code", "words"),
    [
        ("x [m],rho,v [m]", {}, {}, "unit_missing", "rho has no unit"),
        ("x [m],t [s],Velocity", {}, {}, "unit_missing", "Velocity has no unit"),
        ("x [m],T [C],v [m]", {}, {}, "unit_ambiguous", "°C"),
        ("x [m],Drag [lb],v [m]", {}, {}, "unit_ambiguous", "suggests force"),
        ("x [m],c [USD],v [m]", {}, {}, "unit_unreadable", "USD"),
        ("x [m],p [psig],v [m]", {}, {}, "not_a_ratio_scale", "psig"),
        ("x [m],L [dB],v [m]", {}, {}, "not_a_ratio_scale", "logarithmic"),
        ("x [m],w [s],v [m]", {"w": [1, 2, "broken"]}, {}, "text_in_numbers",
         "'broken' in data row 3"),
        ("x [m],w [s],v [m]", {"w": ["low"] * 12}, {}, "not_numbers", "'low'"),
        ("x [m],w [s],v [m]", {"x": [-1], "w": [0, -1]}, {}, "zero_or_negative",
         "data rows 1 and 2"),
        ("x [m],w [s],v [m]", {"w": [0] * 12}, {}, "zero_or_negative", "every row"),
        ("x [m],w [s],v [m]", {"w": [""] * 9}, {}, "too_few_rows", "leave out w"),
        ("x [m],w,v [m]", {"w": ["1 mm", "2 cm"]}, {}, "cell_units", "none in data row 3"),
        ("x [m],w,v [m]", {"w": ["1 Hz", "2 rad/s"] * 6}, {}, "cell_units", "2π"),
        ("L [m],m [kg],T [s]", {}, CLOSED, "dimension_missing", "standard gravity"),
        ("x [m],t [s],v [m/s]", {}, CLOSED | {"inputs": ["x"]}, "dimension_missing", "column t"),
        ("U [m/s],L [m],Cd [-]", {}, CLOSED, "no_groups", "Cd is dimensionless"),
        ("x [m],w [s],v [m]", {}, {"dimensions": b"D,x,w,v\nLength,1,1,1\n"}, "dimensions_disagree",
         "w in s, which is time, but the dimension matrix has length"),
        ("x,width [m],v", {}, {"dimensions": b"D,x,widht,v\nLength,1,1,1\n"}, "name_unknown",
         "Did you mean width?"),
    ],
)  # fmt: skip
def test_a_refusal_names_its_cause_and_each_choice_ends_it(
    table, header, cells, options, code, words
):
    data = table(header, **cells)
    problem = prepare(data, **options)
    assert words in message(problem, code)
    with pytest.raises(InputError) as caught:
        _ = problem.sample
    assert words in str(caught.value) and caught.value.choices
    for choice in caught.value.choices:
        after = prepare(data, **chosen(options, choice))
        assert code not in [refusal.code for refusal in after.refusals], choice


def test_refusals_without_choices(table):
    assert message(prepare(table(SPEED, v=[2.5] * 12)), "constant_output")
    assert message(prepare(table(SPEED, v=[""] * 12)), "not_numbers")
    assert message(prepare(table(SPEED, x=["1 kg"])), "cell_units")
    assert message(prepare(b"a,b\nx,y\n"), "no_output")
    assert message(prepare(table("x [m]")), "no_inputs")
    assert message(prepare(table(",".join(f"x{i} [m]" for i in range(52)))), "too_many_inputs")
    assert "needed" in message(
        prepare(table(",".join(f"x{i} [m]" for i in range(12)))), "too_few_rows"
    )


def test_two_units_for_one_column_must_agree(table):
    header, rest = table(SPEED).split(b"\n", 1)
    assert not prepare(header + b"\nm,sec,m s-1\n" + rest).refusals
    assert "its unit row has cm" in message(
        prepare(header + b"\ncm,s,m/s\n" + rest), "dimensions_disagree"
    )
    units = b"variable,unit\nx,zork\nt,min\nv,m/s\n"
    (refusal,) = prepare(table(SPEED), dimensions=units, units={"x": "m"}).refusals
    assert "the list of units has min" in refusal.message


def test_a_doubtful_comma_asks():
    data = ("x [m]\tv [m]\n" + "".join(f"1,23{i}\t{i + 2}\n" for i in range(9))).encode()
    (refusal,) = prepare(data).refusals
    found = [prepare(data, **chosen({}, choice)).sample.x[0, 0] for choice in refusal.choices]
    assert found == [1230, 1.23]


def test_faults_of_unused_columns_do_not_matter(table):
    data = table("junk [zorks],other," + SPEED, junk=[0, "x", ""], other=[-1, ""])
    assert len(prepare(data, inputs=["x", "t"]).sample.y) == 12


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"output": "vv"}, "Did you mean v"),
        ({"inputs": ["x", "zeta"]}, "Choose among x, t and v"),
        ({"inputs": ["x", "v"], "output": "v"}, "both"),
        ({"units": {"x": "m**9**9**9"}}, "power of a power"),
        ({"units": {"x": "zork"}}, "not a known unit"),
        ({"units": ["m"]}, "must be a dict"),
        ({"signs": {"x": "flip"}}, "drop or magnitude"),
        ({"constants": {"x": "1 m"}}, "already in use"),
        ({"constants": {"k": "3"}}, "no unit"),
        ({"constants": {"k": "0 m"}}, "zero"),
        ({"constants": ["zeta"]}, "needs a value"),
        ({"derived": {"d": "x - t"}}, "subtracts length"),
        ({"derived": {"d": "exp(x)"}}, "argument of exp"),
        ({"base_dimensions": {"USD": "money", "EUR": "money"}}, "no rate"),
        ({"decimal": ";"}, "decimal mark"),
        ({"encoding": "klingon"}, "unknown"),
        ({"dimensions": b"Dimension,x,t\nLength,1,one\n"}, "'one' for t and Length"),
        ({"dimensions": b"Dimension,x,t\nL,1,0\nLength,0,1\n"}, "twice"),
    ],
)
def test_a_wrong_option_is_refused_at_once(table, options, words):
    with pytest.raises(InputError, match=words):
        prepare(table(SPEED), **options)


def test_signs(table):
    data = table("a [deg],n [s],w [m],v [m]", a=[0, -5], n=[-2.5] * 12, w=[0, -1], v=[0, 3, -3])
    dropped = prepare(data, signs={"w": "drop"}).sample
    assert dropped.rows[0] == 3 and dropped.y[0] == -3
    assert [v.entry for v in dropped.inputs] == ["log", "magnitude", "log"]
    sized = prepare(data, signs={"w": "magnitude"}).sample
    assert [v.entry for v in sized.inputs] == ["linear", "magnitude", "magnitude"]
    assert sized.logs()[0] == pytest.approx([math.radians(-5), math.log(2.5), 0])
    assert {n.code for n in sized.notices} == {"rows_dropped", "magnitude_used", "linear_input"}


def test_a_sparse_column_is_named(table):
    problem = prepare(table(SPEED, t=["NA"] * 7, x=[1] * 11 + ["-"]))
    assert "8 of 12 rows" in message(problem, "rows_dropped")
    assert "t alone costs 7" in message(problem, "sparse_column")


def test_temperatures(table):
    data = table("T [°C],dT [°F],y [-]", T=[-20], dT=[9])
    problem = prepare(data)
    assert problem.sample.x[0] == pytest.approx([253.15, 5])
    assert [column.temperature for column in problem.columns] == ["absolute", "difference", None]
    assert "T was taken as an absolute" in message(problem, "temperature_assumed")
    changed = prepare(data, temperatures={"dT": "absolute"})
    assert changed.sample.x[0, 1] == pytest.approx(260.3722)


def test_units_in_cells_and_options(table):
    data = table(
        "w,x [mm],v [m/s]", w=["60 rpm", "60 rpm", f"{2 * math.pi} rad/s"] * 4, x=["2 cm", 2]
    )
    problem = prepare(data)
    assert problem.sample.x[:, 0] == pytest.approx(1) and message(problem, "rotation_converted")
    assert problem.sample.x[:2, 1] == pytest.approx([0.02, 0.002])
    assert prepare(table(SPEED, x=[2]), units={"x": "ft"}).sample.x[0, 0] == pytest.approx(0.6096)
    gauge = prepare(table("p [barg],y [Pa]", p=[1]), units={"p": "bar+atm"})
    assert gauge.sample.x[0, 0] == pytest.approx(201325)


def test_outputs_that_are_plain_numbers(table):
    level = prepare(table("a [m],b [m],SPL [dB]", SPL=[-3]))
    assert level.sample.y[0] == -3 and not level.sample.output.dimension
    assert message(prepare(table("a [m],b [m],Cd")), "output_dimensionless")
    assert prepare(table("a,b,Cd")).columns[2].dimension is None


def test_a_suggestion_is_not_applied(table):
    rho = prepare(table("rho,m [kg]")).columns[0]
    assert (rho.suggestion, rho.unit, rho.dimension) == ("kg/m^3", None, None)


def test_constants_and_derived_columns(table):
    problem = prepare(
        table("T_wall [°C],T_inf [°F],L [mm],t [s]", T_wall=[50], T_inf=[68], L=[2]),
        constants={"g": "", "w": "3 cm"},
        derived={"dT": "T_wall - T_inf", "A": "pi*(L + 1 [mm])*w"},
        inputs=["dT", "A"],
    )
    assert problem.sample.names == ("dT", "A", "g", "w")
    assert problem.sample.x[0] == pytest.approx([30, math.pi * 9e-5, 9.80665, 0.03])
    assert problem.sample.inputs[2].constant == 9.80665
    assert [source.name for source in problem.sample.inputs[0].sources] == ["T_wall", "T_inf"]


def test_a_derived_output_is_not_given_away_by_the_inputs(table):
    problem = prepare(table("r [m],s [m],e [m]"), derived={"q": "e / r", "u": "2*e"}, output="q")
    assert problem.sample.names == ("r", "s")


@pytest.mark.parametrize(
    "matrix",
    [
        "Dimension,K_c,ρ,y\nMass,1,1,0\nLength,-1/2,-3,0\nMoney,0,0,0\n",
        "Variable;L;M\nRHO;-3;1\nkc;-0,5;1\ny;;\n",
        "# note\nTitle\n,K c,rho,Remarks\nMass [kg],1,1,ok\nLength [m],−0.5,−3,ok\nThe end\n",
        "y,rho,K_c,Dimension\n0,1,1,M\n0,-3,-.5,L\n",
        "     K_c   rho\nM      1     1\nL   -0.5    -3\n",
        "variable,meaning,unit\nK_c,toughness,kg m^-0.5\nrho,density,kg/m3\ny,ratio,-\n",
        "K_c,kg/√m\nrho,kg/m3\n",
        "K_c,rho\nkg/√m,kg/m3\n",
    ],
)
def test_matrices_and_lists(table, matrix):
    columns = prepare(table("other,K_c,rho,y"), dimensions=matrix.encode()).to_dict()["columns"]
    assert [(column["role"], column["dimensions"]) for column in columns] == [
        ("ignored", None),
        ("input", {"mass": 1, "length": -0.5}),
        ("input", {"mass": 1, "length": -3}),
        ("output", {}),
    ]


def test_a_matrix_keeps_apart_names_that_differ_in_case(table):
    matrix = b"Dimension,D,d,y\nLength,2,1,1\nCurrency,1/3,0,0\n"
    sample = prepare(table("d,D,y"), dimensions=matrix).sample
    assert [str(v.dimension) for v in sample.inputs] == ["length", "length^2 Currency^1/3"]
    missing = prepare(table("d,D,z,y"), dimensions=matrix, inputs=["d", "z"])
    assert "z has no unit, and no dimension in" in message(missing, "unit_missing")


def test_statistics(table):
    powers = [2.0**i for i in range(12)]
    sample = prepare(table(SPEED, x=powers, t=[2.5] * 12, v=[-1 / p for p in powers])).sample
    x = summarise(sample).loc["x"]
    assert (x["min"], x["median"], x["max"], x["distinct"]) == (1, 48, 2048, 12)
    assert x["decades"] == pytest.approx(math.log10(2048))
    np.testing.assert_allclose(correlations(sample).loc["x"], [1, np.nan, -1])
    assert normalised(sample).loc[1].tolist() == [1 / 2048, 1, -1]


@pytest.mark.parametrize("name", ["x × 10^3", "10³ x", "x*1e-3"])
def test_a_factor_in_a_name_is_not_passed_over_in_silence(table, name):
    problem = prepare(table(f"{name} [m],t [s],v [m/s]"))
    assert "was not applied" in message(problem, "factor_in_name")


@pytest.mark.parametrize(("unit", "size"), [("SLPM", 1e-3), ("sccm", 1e-6), ("scfm", 0.3048**3)])
def test_a_standard_gas_flow_is_a_flow_of_volume(table, unit, size):
    problem = prepare(table(f"x [m^3],t [s],v [{unit}]"))
    assert problem.sample.output.dimension.to_dict() == {"length": 3, "time": -1}
    assert problem.sample.output.factor == pytest.approx(size / 60)
    assert "standard conditions" in str(problem.to_dict()["warnings"])


@pytest.mark.parametrize(
    ("header", "dimension"),
    [
        ("L [M],w [KG/M],t [S]", "length"),
        ("L [M],d [MM],t [S]", "length"),
        ("L [M],w [kg/m],t [s]", "length^-3 amount"),
        ("concentration [M],w [KG/M],t [S]", "length^-3 amount"),
    ],
)
def test_a_header_in_capitals_has_metres_and_seconds(header, dimension):
    first, _, last = prepare(f"{header}\n1.5,2,3\n2.5,3,4\n3.5,4,6\n".encode()).columns
    assert (str(first.dimension), str(last.dimension)) == (dimension, "time")


@pytest.mark.parametrize(("unit", "milli"), [("Mpa.s", "mPa·s"), ("Mn/m", "mN/m")])
def test_a_capital_that_may_be_milli_is_asked_about(unit, milli):
    refusal = prepare(f"x [{unit}],t [s]\n1.5,2\n2.5,3\n".encode()).refusals[0]
    assert (refusal.code, refusal.choices[0].value) == ("unit_ambiguous", milli)
