// App Bridge has the admin carry this out, since the iframe may not. The link stays in case it is blocked.
const link = document.getElementById("exit");
if (link instanceof HTMLAnchorElement) window.open(link.href, "_top");
