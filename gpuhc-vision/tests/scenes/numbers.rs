use std::io::Read;

use gpuhc_vision::NumberRows;

/// Hands out a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..self.1])
    }
}

fn read_from(source: impl Read, columns: usize) -> Result<Vec<f64>, String> {
    let (mut rows, mut all) = (NumberRows::new(source, "in.txt"), Vec::new());
    while let Some(row) = rows.next_row(columns).map_err(|error| error.to_string())? {
        all.extend(row);
    }
    Ok(all)
}

fn read(text: &str, columns: usize) -> Result<Vec<f64>, String> {
    read_from(text.as_bytes(), columns)
}

#[test]
fn every_usual_spelling_reads_the_same() {
    for text in [
        "1.5 -2 3e2\n4 5 0.125\n",
        "1.5,-2,3e2\r\n4, 5, .125",
        "x\ty\tz\n1.5\t-2\t300\n\n\n4\t5\t0.125\t\n",
        "\u{feff}Export of 2024\nx1;x2;x3\n1,5;-2;300\n;;\n4;5;0,125;\n",
        "1,5 \u{2212}2 3D2\n4 +5 0,125",
        "\"a\",\"b\",\"c\"\n\"1,5\",\"-2\",300\n4,5,\"0,125\"",
        "### points\n% matlab\n1.5 -2 300 # first\r4 5 0.125 // second\r",
        "[[1.5, -2, 300],\n [4, 5, 0.125]]",
    ] {
        assert_eq!(read(text, 3), Ok(vec![1.5, -2.0, 300.0, 4.0, 5.0, 0.125]), "{text:?}");
    }
    assert_eq!(read("0,1,2,3,4,5\n6,7,8,9,8,7", 6), Ok(vec![6.0, 7.0, 8.0, 9.0, 8.0, 7.0]));
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, expected) in [
        ("1 2 3\n\n4 5\n", "in.txt: line 3: expected 3 numbers, found 2"),
        ("1 2 3\n4 NaN 6", "line 2: column 2: `NaN` is not a finite number"),
        ("nan nan nan", "line 1: column 1: `nan` is not a finite"),
        ("1 2 1e999", "`1e999` is not a finite"),
        ("l.5 2 3\n4 5 6", "line 1: column 1: `l.5` is not a number"),
        ("1 2 3\nx y z", "line 2: column 1: `x`"),
        ("1,,3", "column 2: the value is missing"),
        ("1,2,3\n#N/A,2,3", "line 2: column 1: `#N/A`"),
        ("1 2 3%", "`3%` is not a number"),
        ("1,5,2,5,3,5", "commas cannot both"),
        ("1,234 5 6", "may mark decimals or thousands"),
        ("1,234.5 6 7", "both points and commas"),
        ("1,5;2;3\n1.234;5;6", "line 2: both points and commas"),
        ("only words\n", "no row of numbers"),
    ] {
        let error = read(text, 3).unwrap_err();
        assert!(error.contains(expected), "{text:?}: {error}");
    }
}

#[test]
fn encodings_and_line_ends_survive_any_split_into_blocks() {
    for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r"), ("\u{feff}", "\r\r\n")] {
        let text = [mark, "x \u{10a}", end, "\u{2212}1 2", end, end, "3 4", end].concat();
        for (text, expected) in [
            (text.clone(), Ok(vec![-1.0, 2.0, 3.0, 4.0])),
            (text + "5", Err("in.txt: line 5: expected 2 numbers, found 1".into())),
        ] {
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            let wide = text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
            for bytes in [little, big, wide, text.into_bytes()] {
                for size in [1, 2, 3, 7, 1000] {
                    assert_eq!(read_from(Trickle(&bytes, size), 2), expected, "{bytes:?} {size}");
                }
            }
        }
    }
}
