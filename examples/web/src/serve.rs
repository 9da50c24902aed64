//! A file server for one folder, on the loopback address.

use std::fs::File;
use std::path::{Component, Path};

use tiny_http::{Header, Response, Server};

use crate::Result;

/// With port 0, the system chooses one.
pub fn serve(folder: &Path, port: u16) -> Result<()> {
    let server = Server::http(("127.0.0.1", port)).map_err(|error| {
        format!("cannot listen on port {port}: {error}; give another as the argument")
    })?;
    println!("http://{}/", server.server_addr());
    for request in server.incoming_requests() {
        let sent = match open(folder, request.url()) {
            Some((file, kind)) => request.respond(Response::from_file(file).with_header(kind)),
            None => request.respond(Response::empty(404)),
        };
        // The browser may have left the page.
        sent.ok();
    }
    Ok(())
}

fn open(folder: &Path, url: &str) -> Option<(File, Header)> {
    let name = url.split('?').next()?.strip_prefix('/')?;
    let path = Path::new(if name.is_empty() { "index.html" } else { name });
    let kind = match path.extension()?.to_str()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css",
        "js" => "text/javascript",
        "svg" => "image/svg+xml",
        "wasm" => "application/wasm",
        _ => "text/plain; charset=utf-8",
    };
    let is_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
    let file = is_inside.then(|| File::open(folder.join(path)))?.ok()?;
    Some((file, Header::from_bytes("Content-Type", kind).ok()?))
}
