#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(file) = certisect_io::read_step(&certisect_io::decode(bytes.to_vec())) {
        assert!(!file.model().faces().is_empty() || !file.skipped().is_empty());
        assert!(file.model().faces().iter().all(|face| face.bounds().is_some() && face.edge_error() >= 0.0));
    }
});
