use gpuhc_core::{Error, System};

fn sum(terms: usize) -> String {
    (0..terms).map(|k| format!("x{k}")).collect::<Vec<_>>().join(" + ")
}

fn nested(depth: usize) -> String {
    format!("{}x{}", "(1 + x*".repeat(depth), ")".repeat(depth))
}

#[test]
fn each_limit_is_named() {
    for (text, cause) in [
        (nested(100_000), "nested"),
        ("sqrt(".repeat(100_000), "nested"),
        ("x^99999999999999999999".into(), "exponent"),
        ("((x^1000)^1000)^1000".into(), "degree"),
        (format!("({})^40", sum(10)), "limit"),
        (format!("x^2000 + ({})^7", sum(10)), "grows to"),
        (sum(257), "256 unknowns"),
        ("x;".repeat(1025), "1024 equations"),
        ("4000000000\nx;".into(), "1024 equations"),
        ("x+".repeat(1_100_000), "symbols"),
        (" ".repeat((64 << 20) + 1), "64 MiB"),
    ] {
        let error = System::parse(&text).map(drop).unwrap_err();
        assert!(matches!(&error, Error::Limit(m) if m.contains(cause)), "{cause}: {error}");
    }
}

#[test]
fn long_and_deep_text_within_the_limits_is_read() {
    let long: String = (0..50_000).map(|k| format!("+ {k}*x^{}", k % 7)).collect();
    for text in [nested(256), "-".repeat(100_000) + "x", long, sum(256)] {
        assert_eq!(System::parse(&text).unwrap().equation_count(), 1);
    }
}
