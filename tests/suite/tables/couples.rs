//! Tables of couples as surveys publish them, and what such a table can say about an epidemic.

use crate::support::{Output, folder, run_in};

const COUPLES: &str = include_str!("../../cases/reading/couples.csv");

fn from_couples(table: &str, flags: &str) -> Output {
    let home = folder(&[("t.csv", table.as_bytes())]);
    run_in(home.path(), &format!("from-couples t.csv {flags}"))
}

#[test]
fn a_table_pasted_from_stata_or_r_is_the_same_table() {
    let expected = from_couples(&COUPLES.replace("school", "high school"), "").ok();
    let stata = "
. tabulate wife husband

            |              husband
       wife | high school    college     degree |     Total
------------+-----------------------------------+----------
high school |          84         61          9 |       154
    college |          12        143         88 |       243
     degree |           2         19        231 |       252
------------+-----------------------------------+----------
      Total |          98        223        328 |       649

          Pearson chi2(4) = 451.2   Pr = 0.000
";
    let r = "
> table(husband, wife)
             wife
husband       high school college degree
  high school          84      12      2
  college              61     143     19
  degree                9      88    231
";
    let unnamed = r
        .replace("             wife\n", "\n")
        .replace("husband   ", "          ");
    for table in [stata, r, &unnamed] {
        assert_eq!(from_couples(table, "").ok(), expected, "{table}");
    }
}
