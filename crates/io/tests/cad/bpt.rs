use certisect_io::read_bpt;

use crate::{assert_face, only_face};

const SQUARE: &str = "1\n1 2\n0 0 0\n0 1 0\n0 2 0\n3 0 0\n3 1 0\n3 2 0\n";

#[test]
fn the_second_index_runs_fastest() {
    for text in [SQUARE.to_owned(), format!("# a patch\r\n{}", SQUARE.replace(' ', ", ").replace('\n', "\r\n"))] {
        let file = read_bpt(&text).unwrap();
        assert_face(only_face(&file), 6.0, [1.5, 1.0, 0.0]);
        assert_eq!(only_face(&file).surface().point_at([1.0, 0.0]), Some([3.0, 0.0, 0.0]));
    }
}

#[test]
fn errors_name_the_line() {
    let cases = [
        (SQUARE.replace("3 2 0\n", ""), "line 7: the file ends before a coordinate of patch 1; it may be truncated"),
        (SQUARE.replace("3 1 0", "3 nan 0"), "line 7: expected a coordinate of patch 1, found \"nan\""),
        (
            SQUARE.replace("1 2\n", "1 99\n"),
            "line 2: a degree of patch 1 must be a whole number from 1 to 32, not 99.0",
        ),
        (format!("{SQUARE}1 1"), "line 9: \"1\" follows the last patch; is the count right?"),
        ("0".to_owned(), "the file holds no faces or surfaces"),
    ];
    for (text, message) in cases {
        assert_eq!(read_bpt(&text).unwrap_err().to_string(), message);
    }
}
