use super::*;
use crate::Error;

fn parse(text: &str) -> Interval {
    text.parse().unwrap()
}

#[test]
fn literals_round_outward() {
    let new = Interval::new;
    for (text, expected) in [
        ("0.1", new(step(0.1, -1), 0.1)),
        (" [ -.5 , 25E-2 ] ", new(-0.5, 0.25)),
        ("[1/3]", Interval::ONE / 3.0),
        ("[-0X1.8P+1, +Infinity]", new(-3.0, INFINITY)),
        ("[,2]", new(-INFINITY, 2.0)),
        ("[entire]", Interval::ENTIRE),
        ("[]", Interval::EMPTY),
        ("1e99999999999999999999999", new(f64::MAX, INFINITY)),
        ("-1e-99999999999999999999999", new(-5e-324, 0.0)),
        ("9007199254740993", new(9007199254740992.0, 9007199254740994.0)),
    ] {
        assert_eq!(parse(text), expected, "{text}");
    }
}

#[test]
fn errors_name_the_column() {
    let long = "1".repeat(5000);
    let cases = [
        ("", 1),
        ("[1, x]", 5),
        ("[2, 1]", 5),
        ("[1, 2", 6),
        ("1e", 3),
        ("1/0", 3),
        ("[inf, inf]", 2),
        ("1 é", 3),
        (&long, 5001),
    ];
    for (text, expected) in cases {
        assert!(matches!(text.parse::<Interval>(), Err(Error::Syntax { column, .. }) if column == expected), "{text}");
    }
    assert!("[0.10000000000000000002, 0.10000000000000000001]".parse::<Interval>().is_err());
}

#[test]
fn any_text_gives_an_interval_or_an_error() {
    let pieces = vec!["[", "]", ",", "-", "+", ".", "0x", "1", "0", "e", "p", "/", "inf", " ", "é", "empty", "999"];
    check(3000, prop::collection::vec(prop::sample::select(pieces), 0..7), |pieces| {
        pieces.concat().parse().into_iter().for_each(assert_valid);
    });
}

#[test]
fn printing_rounds_outward() {
    assert_eq!(Interval::point(0.1).to_string(), "[0.1, 0.10000000000000001]");
    assert_eq!(format!("{:.3}", -Interval::PI), "[-3.15, -3.14]");
    assert_eq!(format!("{:.2}", Interval::new(9.99e-9, 999.0)), "[9.9e-9, 1000]");
    assert_eq!(Interval::new(-INFINITY, -0.0).to_string(), "[-inf, 0]");
    assert_eq!(format!("{:x}", Interval::new(-1.0, 3.0)), "[-0x1p+0, 0x1.8p+1]");
    check(
        500,
        (prop_oneof![finite_intervals(), prop::sample::select(special_intervals())], 1..20_usize),
        |(x, digits)| {
            assert!(x.is_subset(parse(&format!("{x:.digits$}"))));
            let read = parse(&x.to_string());
            assert!(read.lo() >= x.lo().next_down() || x.is_empty());
            assert!(read.hi() <= x.hi().next_up());
            assert_eq!(parse(&format!("{x:x}")), x);
        },
    );
}
