const domNode = document.getElementById("swagger");
// With no validator, the page makes no outside request.
SwaggerUIBundle({ domNode, url: domNode.dataset.url, validatorUrl: null, docExpansion: "list" });
