use crate::scenario::{Error,Node};
#[derive(clap::Args)] pub struct Options{}
#[derive(clap::Args)] pub struct Shot{}
pub struct Source;
impl Source{pub fn new(_:std::path::PathBuf,_:Vec<(String,Node)>)->Self{Self}}
pub fn run(_:Option<Source>,_:&Options)->Result<Option<String>,Error>{Ok(None)}
pub fn screenshot(_:Source,_:&Shot)->Result<String,Error>{Ok(String::new())}
pub fn seconds_per_frame(){}
