//! Figures and screenshots as PNG.

use crate::support::{folder, run_in};

#[test]
fn a_files_ending_chooses_png() {
    let home = folder(&[]);
    for line in [
        "run luo-set2 --until 0.2 --plot a.png",
        "screenshot luo-set2 --size 80x24 --out a.png",
    ] {
        run_in(home.path(), line).ok();
        let bytes = std::fs::read(home.path().join("a.png")).unwrap();
        let width = u32::from_be_bytes(bytes[16..20].try_into().unwrap());
        assert!(bytes.starts_with(b"\x89PNG") && width > 1000, "{line}");
        std::fs::remove_file(home.path().join("a.png")).unwrap();
    }
    let refused = run_in(home.path(), "run luo-set2 --plot a.jpg");
    assert!(refused.code == 2 && refused.err.contains(".svg or .png"));
}
