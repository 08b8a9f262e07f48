format_version: 1
expect: {error: request}
layout: yarran.ttl
