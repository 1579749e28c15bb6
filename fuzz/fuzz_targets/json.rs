#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = certisect_io::decode(bytes.to_vec());
    certisect_io::InputFormat::detect(&text);
    if let Ok(problem) = certisect_io::Problem::from_json(&text) {
        for bounds in problem.a().iter().filter_map(|shape| shape.bounds()) {
            assert!(bounds.ranges().iter().all(|[low, high]| low <= high));
        }
    }
});
