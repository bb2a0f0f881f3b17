// What a typed script may use of Plotly and of the untyped scripts that its page loads.
declare const Plotly: any;
declare const webauthnJSON: any;
declare const BaseMap: any;
declare const Labels: any;
declare const Replay: any;
declare const Routes: any;
declare const RouteView: any;
