// An extension of JupyterLab, since a notebook that has not been run may bring no style or script.
{
  const beside = (name) => new URL(name, document.currentScript.src).href;
  const [href, script] = [beside("prediction.css"), beside("prediction.js")];
  const activate = async () => {
    document.head.append(
      Object.assign(document.createElement("link"), { rel: "stylesheet", href }),
    );
    (await import(script)).watchPredictions();
  };
  const plugin = { id: "bwo-teach:predictions", autoStart: true, activate };
  (window._JUPYTERLAB ??= {})["bwo-teach"] = { init() {}, get: async () => () => plugin };
}
