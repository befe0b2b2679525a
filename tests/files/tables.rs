//! Text tables, as people and their programs save them.

use isopeel::io::{DecimalMark, ReadOptions};

use crate::common::Point;
use crate::*;

const ROWS: [Point; 5] =
    [[1.25, -2.5, 1003.125], [-0.5, 7.75, 1002.5], [3.5, 0.25, 1001.75], [2.75, -6.5, 1004.25], [0.125, 4.5, 1000.5]];

/// `ROWS`, each put into `pattern`: `X`, `Y` and `Z` are its coordinates, and `N` its number.
fn table(pattern: &str) -> String {
    let row = |(index, [x, y, z]): (usize, &Point)| {
        let cell = |letter| match letter {
            'X' => x.to_string(),
            'Y' => y.to_string(),
            'Z' => z.to_string(),
            'N' => (index + 1).to_string(),
            other => other.to_string(),
        };
        pattern.chars().map(cell).collect::<String>()
    };
    ROWS.iter().enumerate().map(row).collect()
}

#[track_caller]
fn assert_all_give_the_rows<T: AsRef<[u8]>>(files: impl IntoIterator<Item = T>) {
    for file in files {
        let text = String::from_utf8_lossy(file.as_ref()).into_owned();
        let cloud = read_with(file, &ReadOptions::default()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(positions(&cloud), ROWS, "{text:?}");
    }
}

fn with_columns(names: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.columns = Some(names.parse().unwrap());
    options
}

#[test]
fn any_separator_quoting_and_line_end() {
    let patterns = [
        "X Y Z\n",
        "  X \t Y   Z \r\n",
        "X\tY\tZ\r",
        "X,Y,Z\n\n",
        "X, Y, Z,\n",
        "X;Y;Z;;\n;;;;\n",
        "X|Y|Z\n",
        "\"X\",\"Y\",\"Z\"\n",
        "\"X,Y,Z\"\n",
        "[X, Y, Z],\n",
        "X Y Z # remark\n// remark\n",
        "X\u{a0},Y,Z\r\r\n",
    ];
    assert_all_give_the_rows(patterns.map(table));
    assert_all_give_the_rows([table("X Y Z\n").trim_end(), &(table("X Y Z\r\n") + "\x1a")]);
}

#[test]
fn a_blank_in_a_name_and_tabs_for_alignment_shift_no_column() {
    assert_all_give_the_rows([
        table("kerbN\tX\tY\tZ\ttop\n").replace("kerb3", "kerb 3"),
        table("X\tY\tZ\n").replace("3.5\t", "3.5\t\t"),
        table("X\tY\tZ\n").replace("3.5\t", "3.5 "),
    ]);
    assert_refused(format!("x\ty\tz\nabout {}", table("X\tY\tZ\n")), &["line 2:"]);
}

#[test]
fn any_way_to_write_a_number() {
    let commas = ["X;Y;Z\n", "X\tY\tZ\n", "X Y Z\n"].map(|pattern| table(pattern).replace('.', ","));
    assert_all_give_the_rows(commas.iter().chain([&table("\"X\",\"Y\",\"Z\"\n").replace('.', ",")]));
    assert_all_give_the_rows([
        table("X Y Z\n").replace('-', "\u{2212}"),
        table("XD+00 Ye0 +ZE-0\n"),
        table("X\tY\tZ\n").replace("100", "1,00"),
        table("X;Y;Z\n").replace('.', ",").replace("100", "1.00"),
        table("X;Y;Z\n").replace("100", "1'00"),
    ]);
}

#[test]
fn any_encoding() {
    let text = format!("Straße 点群\n{}", table("X\tY\tZ\r\n"));
    let marked = format!("\u{feff}{text}");
    assert_all_give_the_rows([
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        [b"Rechtswert;Hochwert;H\xf6he\n", table("X;Y;Z\n").as_bytes()].concat(),
    ]);
}

#[test]
fn titles_counts_and_repeated_headers_are_no_points() {
    let tops = ["Hall B, station 2\n\n//X Y Z\n5\n", "Scanned 12 03 2024\n", "% made by a script\n", "x y z\nm m m\n"];
    assert_all_give_the_rows(tops.map(|top| top.to_owned() + &table("X Y Z\n")));
    assert_all_give_the_rows([table("x,y,z\nX,Y,Z\n"), table("1\nX Y Z\n"), format!("0,1,2\n{}", table("X,Y,Z\n"))]);
}

#[test]
fn a_data_frames_numbered_header_is_no_row_with_an_empty_cell() {
    assert_all_give_the_rows([format!(",0.0,1.0,2.0\n{}", table("N,X,Y,Z\n"))]);
    let cloud = read(",0,1,2\n0,5,3,8\n1,2,9,4\n2,7,1,6\n");
    assert_eq!(positions(&cloud), [[5.0, 3.0, 8.0], [2.0, 9.0, 4.0], [7.0, 1.0, 6.0]]);
}

#[test]
fn a_header_gives_the_columns_in_any_case_order_or_unit() {
    let forms = [
        ("z,Y,x\n", "Z,Y,X\n"),
        ("intensity;\"Y (m)\";X [m];Z_m\n", "7.5;Y;X;Z\n"),
        ("# Y [mm] X [mm] Z [mm]\n", "Y X Z\n"),
        ("Point,Northing,Easting,Elevation,Description\n", "N,Y,X,Z,\"kerb, top\"\n"),
        ("PosZ\tPosX\tPosY\n", "Z\tX\tY\n"),
        (",y,x,z\n", "N,Y,X,Z\n"),
        ("y,x,depth\n", "Y,X,Z\n"),
        ("time,a,b,c\n", "0.N,X,Y,Z\n"),
        ("Point ID X Y Z\n", "N X Y Z\n"),
        ("n,y,x,z\n", "N,Y,X,Z\n"),
        ("weight,centroid_z,centroid_x,centroid_y\n", "0.N,Z,X,Y\n"),
        ("nx,ny,nz,Y1 (m),X1 (m),Z1 (m)\n", "0,0,1,Y,X,Z\n"),
        ("range,Points_m_XYZ:0,Points_m_XYZ:1,Points_m_XYZ:2,azimuth\n", "0.N,X,Y,Z,N\n"),
        ("Nord;Ost;Höhe\n", "Y;X;Z\n"),
        ("r,g,b,first,second,third\n", "N,N,N,X,Y,Z\n"),
        ("# offset_x 0 offset_y 0 offset_z 0\n", "X Y Z N N N\n"),
    ];
    assert_all_give_the_rows(forms.map(|(header, pattern)| header.to_owned() + &table(pattern)));
}

#[test]
fn a_header_of_unknown_names_gets_a_warning_where_they_may_matter() {
    let warnings = |header: &str, pattern| read(header.to_owned() + &table(pattern)).warnings().concat();
    assert!(warnings("quality,a,b,c\n", "0.N,X,Y,Z\n").contains("--columns"));
    assert!(warnings("height,along,across\n", "Z,X,Y\n").contains("--columns"));
    assert_eq!(warnings("along,across,height\n", "X,Y,Z\n"), "");
}

#[test]
fn without_a_header_labels_and_extra_columns_are_told_from_coordinates() {
    assert_all_give_the_rows(
        ["N X Y Z\n", "pN,X,Y,Z\n", "N0,X,Y,Z,fence post\n", "X Y Z N\n", "X Y Z 0.N -4\n"].map(table),
    );
    let grid: Vec<Point> = (0..12).map(|at| [f64::from(at % 4), f64::from(at / 4), 0.5]).collect();
    assert_eq!(positions(&read(xyz(&grid).replace('\n', " 0.75\n"))), grid);
}

#[test]
fn colors_are_found_beside_an_intensity_an_alpha_or_normals() {
    let wanted: Vec<[u8; 3]> = (1..=5).map(|n| [10 + n, 20 + n, 30 + n]).collect();
    for pattern in
        ["X Y Z 1N 2N 3N\n", "X Y Z -N00 1N 2N 3N\n", "X Y Z 1N.0 2N.0 3N.0 255.0\n", "X Y Z 0 .6 .8 1N 2N 3N\n"]
    {
        let cloud = read(table(pattern));
        assert_eq!((cloud.colors(), cloud.warnings()), (Some(&wanted[..]), &[][..]), "{pattern:?}");
    }
    assert_eq!(read(table("X Y Z 1 0.2 0.4\n")).colors(), Some(&[[255, 51, 102]; 5][..]));
    assert_eq!(read(table("X Y Z 0 0.6 0.8\n")).colors(), None);
    assert!(read(table("X Y Z N0 1N 2N 3N\n")).warnings()[0].contains("--columns"));
}

#[test]
fn a_late_bright_color_sets_the_scale_of_the_early_ones() {
    let file = format!("x y z r g b\n{}1 2 3 65535 0 0\n", "1.5 2.5 3.5 0 0 200\n".repeat(20_000));
    let cloud = read(file);
    assert_eq!([0, 20_000].map(|at| cloud.colors().unwrap()[at]), [[0, 0, 1], [255, 0, 0]]);
}

#[test]
fn doubtful_columns_are_refused_until_they_are_named() {
    let doubtful = [
        (table("7 X Y Z\n"), "_,x,y,z"),
        (table("200 10 N X Y Z\n"), "r,g,b,x,y,z"),
        (format!("vx,vy,vz,px,py,pz\n{}", table("0.5,0.5,0.5,X,Y,Z\n")), "_,_,_,x,y,z"),
        (table("170000000N.5 X Y Z\n"), "_,x,y,z"),
        (format!("x,y,z,x\n{}", table("X,Y,Z,0\n")), "x,y,z"),
        (format!("lon,lat,height\n{}", table("X,Y,Z\n")), "x,y,z"),
        (format!("x [m],y [m],z [mm]\n{}", table("X,Y,Z\n")), "x,y,z"),
        (format!("y x z\n{}", table("Y X Z 0.5\n")), "y,x,z"),
    ];
    for (file, names) in doubtful {
        assert_refused(&file, &["--columns"]);
        assert_eq!(positions(&read_with(&file, &with_columns(names)).unwrap()), ROWS, "{file:?}");
    }
    assert_refused("1,250,2,500,3,750\n4,125,5,625,6,875\n", &["decimal commas"]);
}

#[test]
fn a_comma_before_three_digits_is_refused_until_the_mark_is_named() {
    let file = "1,250\t2,500\t3,750\n";
    assert_refused(file, &["\"1,250\"", "--decimal"]);
    for (mark, point) in [(DecimalMark::Comma, [1.25, 2.5, 3.75]), (DecimalMark::Point, [1250.0, 2500.0, 3750.0])] {
        let mut options = ReadOptions::default();
        options.decimal = Some(mark);
        assert_eq!(positions(&read_with(file, &options).unwrap()), [point]);
    }
}

#[test]
fn a_bad_row_is_named_by_its_line_wherever_it_stands() {
    let good = table("X,Y,Z\r\n");
    for bad in ["1.5,2.5", "n/a,1.5,2.5", "#DIV/0!,1.5,2.5", "1.5,2.5.1,3.5", "1.5,2.5,3.5,4.5"] {
        assert_refused(format!("x,y,z\r\n{bad}\r\n{good}"), &["line 2:"]);
        assert_refused(format!("x,y,z\r\n{good}\r\n{bad}"), &["line 8:"]);
    }
    assert_refused(format!("{}1,2\r\n", good.repeat(30_000)), &["line 150001:"]);
    assert_refused(table("X Y Z\n") + "1,500 2.5 3.5\n", &["line 6:", "--decimal"]);
    assert_refused(table("X Y Z 9\n") + "1.5 2.5 9\n", &["line 6:", "3 cells where 4"]);
    assert_refused(table("N,X,Y,Z\n") + "Total,7.125,3.5,5012.125\n", &["line 6:", "no point"]);
}

#[test]
fn a_title_that_looks_like_a_row_can_be_skipped() {
    let file = format!("0.5 0.5\n{}", table("X Y Z\n"));
    assert_refused(&file, &["line 1:", "--skip-lines 1"]);
    let mut options = ReadOptions::default();
    options.skip_lines = 1;
    assert_eq!(positions(&read_with(&file, &options).unwrap()), ROWS);
    assert!(read(format!("Origin 1.5 2.5 3.5\n{}", table("X Y Z\n"))).warnings()[0].contains("line 1"));
}

#[test]
fn a_count_line_is_held_against_the_rows() {
    assert_refused(format!("9\n{}", table("X Y Z\n")), &["promises 9 points and holds 5"]);
    assert!(read(format!("3\n{}", table("X Y Z\n"))).warnings()[0].contains("all 5 rows"));
    assert_refused(table("X Y Z\n") + "7\n", &["line 6:"]);
}

#[test]
fn values_that_are_not_finite_are_kept_for_cleaning_to_count() {
    let cloud = read(table("X Y Z\n") + "NaN -inf 1\n1.#QNAN -nan(ind) 2\n");
    assert_eq!(positions(&cloud).iter().map(|point| point[0].is_nan()).collect::<Vec<_>>()[4..], [false, true, true]);
}

#[test]
fn an_empty_cell_skips_its_point() {
    let (commas, tabs) = (table("X,Y,Z\n"), table("X\tY\tZ\n"));
    let files = [
        (format!("x,y,z\n1.5,,2.5\n{commas}"), 0),
        (format!(",1.5,2.5\n{commas}"), 0),
        (format!("{commas}1.5,2.5,\n"), 5),
        (format!("{tabs}1.5\t2.5\t\n"), 5),
        (format!("{tabs}\t1.5\t2.5\n"), 5),
        (format!("id,x,y,z\n{}6,,,\n", table("N,X,Y,Z\n")), 5),
    ];
    for (file, row) in files {
        let mut points = positions(&read(&file));
        assert!(points.remove(row).iter().any(|value| value.is_nan()), "{file:?}");
        assert_eq!(points, ROWS, "{file:?}");
    }
}

#[test]
fn a_quoted_line_break_ends_no_row() {
    let header = "name,\"Y\n[m]\",x,z\n";
    let patterns = ["\"top of\nkerb\",Y,X,Z\n", "\"a \"\"b\"\",\r\n\r\n# c\",Y,X,Z\r\n"];
    assert_all_give_the_rows(patterns.map(|pattern| header.to_owned() + &table(pattern)));
    assert_refused(format!("{header}{}a,1.5,2.5\n", table(patterns[0])), &["line 13:"]);
    assert_eq!(positions(&read(table("X,Y,Z,\"a\nb\"\n").repeat(50_000))), ROWS.repeat(50_000));
}

#[test]
fn ditto_marks_and_inches_swallow_no_row() {
    assert_all_give_the_rows(["X,Y,Z,\"\n", "X,Y,Z,12\" pipe\n", "# \"a\nX,Y,Z,b\"\n"].map(table));
}

#[test]
fn a_skipped_header_still_tells_the_axes() {
    let file = format!("Northing,Easting,Elevation\n0.5,0.5\n{}", table("Y,X,Z\n"));
    assert_refused(&file, &["--skip-lines 2"]);
    let mut options = ReadOptions::default();
    options.skip_lines = 2;
    assert_eq!(positions(&read_with(&file, &options).unwrap()), ROWS);
    let cloud = read_with(format!("x,y,z,x\n\n{}", table("X,Y,Z,0.5\n")), &options).unwrap();
    assert!(positions(&cloud) == ROWS && cloud.warnings()[0].contains("skipped header"));
}

#[test]
fn sensors_are_named_by_the_header_or_the_caller() {
    let rows = table("Z,N,9,X,Y,Z\n");
    let named = read(format!("Sensor Z [m],sensor_x,SensorY,x,y,z\n{rows}"));
    for cloud in [named, read_with(rows, &with_columns("sensor_z,sensor_x,sensor_y,x,y,z")).unwrap()] {
        assert_eq!((positions(&cloud), cloud.sensors().unwrap().get(1)), (ROWS.into(), [2.0, 9.0, ROWS[1][2]]));
    }
}

#[test]
fn column_names_must_make_whole_triples() {
    for wrong in ["x,y", "x,y,z,r", "x,y,z,x", "x,y,w", "r,g,b", ""] {
        assert!(wrong.parse::<isopeel::io::Columns>().is_err(), "{wrong}");
    }
}
