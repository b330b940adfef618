def fetch(urls):
    timeout = 30
    for url in urls:
        if not url:
            continue
        try:
            return download(url, timeout)
        except OSError as error:
            log(error)
    raise LookupError(urls)
