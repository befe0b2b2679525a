//! The programs in `examples-c/`.

use crate::program::Program;

#[test]
fn reconstruct_closes_a_sphere_and_names_a_failure() {
    let program = Program::compile("examples-c/reconstruct.c");
    // A triangulated sphere has 2n - 4 faces, and a unit ball's volume is 4.189.
    assert_eq!(program.run(&["20000"]), "39996 faces, enclosing a volume of 4.19\n");

    let failed = program.try_run(&["2"]);
    assert_eq!(failed.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&failed.stderr).starts_with("too few points: a surface needs three"));
}

#[test]
fn stages_finds_the_torus_once_alpha_is_large_enough() {
    let output = Program::compile("examples-c/stages.c").run(&[]);
    let lines: Vec<_> = output.lines().collect();
    assert!(lines[0].starts_with("alpha 0: invalid argument: alpha is 0"), "{output}");
    assert!(lines[1].starts_with("alpha 0.001: no surface"), "{output}");
    assert!(lines[2].contains(" boundary loops") && !lines[2].contains(" 0 boundary loops"), "{output}");
    for line in &lines[3..5] {
        // A triangulated torus has 2n faces.
        assert!(line.contains("6000 faces, Euler number 0, 0 boundary loops; 0 of"), "{output}");
    }
}

#[test]
fn progress_runs_to_the_end_after_a_cancel() {
    let output = Program::compile("examples-c/progress.c").run(&["300"]);
    let results: Vec<_> = output.lines().filter(|line| line.ends_with("faces")).collect();
    let whole = format!("ok: {} faces", 2 * 299 * 299);
    // On a busy machine the first run may end before the main thread looks. `cancel.c` has no such race.
    assert!(results[0] == "cancelled: 0 faces" || results[0] == whole, "{output}");
    assert_eq!(results[1], whole);
}

#[test]
fn tiles_closes_a_sphere_in_pieces() {
    let program = Program::compile("examples-c/tiles.c");
    assert_eq!(program.run(&["20000", "5"]), "39996 faces in 5 pieces, watertight\n");
    assert!(String::from_utf8_lossy(&program.try_run(&["100", "0"]).stderr).starts_with("invalid argument"));
}
