//! Serving the built page on loopback.

use crate::bundle::{self, PAGE, Profile};
use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

pub fn serve(profile: Profile, port: u16) -> Result<()> {
    bundle::build(profile)?;
    let server = Server::http(("127.0.0.1", port))
        .map_err(|error| anyhow!("could not listen on port {port} ({error}); choose another with --port"))?;
    let html: Header = "Content-Type: text/html; charset=utf-8".parse().map_err(|()| anyhow!("bad header"))?;
    println!("Lagline is at http://{}/ (Ctrl+C stops it)", server.server_addr());
    for request in server.incoming_requests() {
        let response = match request.url().split('?').next() {
            // Read each time, so that a reload shows a later `cargo xtask build`.
            Some("/" | "/index.html" | "/lagline.html") => {
                Response::from_data(std::fs::read(PAGE)?).with_header(html.clone())
            }
            _ => Response::from_string("Not found").with_status_code(404),
        };
        if let Err(error) = request.respond(response) {
            eprintln!("A browser left early: {error}");
        }
    }
    Ok(())
}
