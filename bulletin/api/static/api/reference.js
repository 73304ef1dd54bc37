// Swagger UI on our schema, following the site's theme.
"use strict";

{
  const root = document.documentElement;
  const reference = document.getElementById("reference");
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");

  function followTheme() {
    root.classList.toggle("dark-mode", root.dataset.theme ? root.dataset.theme === "dark" : prefersDark.matches);
  }

  followTheme();
  prefersDark.addEventListener("change", followTheme);
  new MutationObserver(followTheme).observe(root, { attributeFilter: ["data-theme"] });

  SwaggerUIBundle({
    domNode: reference,
    url: reference.dataset.schema,
    deepLinking: true,
    docExpansion: "none",
    defaultModelsExpandDepth: -1,
    validatorUrl: null,
  });
}
