openapi: 3.0.3
info:
  title: Tessera
  version: 0.1.0
  description: |
    An image service for photo galleries. POST a photo, and get back a smaller JPEG, WebP, AVIF or
    PNG, several sizes at once, or an archive of the original, with an account of what was lost.
    The format of an upload comes from its bytes, whatever its Content-Type. Names and values of
    options ignore letter case, and booleans also take 1/0 and yes/no.
servers:
  - url: http://localhost:8080
security:
  - {}
  - apiKey: []

paths:
  /v1/compress:
    post:
      operationId: compress
      summary: Compress a photo
      description: |
        With codec=jpeg, a JPEG that isn't resized never comes back larger. Where a new encoding
        would be, the result is a lossless form of the upload, and output.lossless says so.
      parameters:
        - $ref: '#/components/parameters/codec'
        - $ref: '#/components/parameters/quality'
        - $ref: '#/components/parameters/effort'
        - $ref: '#/components/parameters/subsampling'
        - $ref: '#/components/parameters/huffman'
        - $ref: '#/components/parameters/progressive'
        - $ref: '#/components/parameters/max_bytes'
        - $ref: '#/components/parameters/min_ssim'
        - $ref: '#/components/parameters/min_psnr'
        - $ref: '#/components/parameters/min_score'
        - $ref: '#/components/parameters/transform'
        - $ref: '#/components/parameters/factor'
        - $ref: '#/components/parameters/threshold'
        - $ref: '#/components/parameters/keep'
        - $ref: '#/components/parameters/components'
        - $ref: '#/components/parameters/variance'
        - $ref: '#/components/parameters/lossless'
        - $ref: '#/components/parameters/metadata'
        - $ref: '#/components/parameters/hdr'
        - $ref: '#/components/parameters/colour'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
        - $ref: '#/components/parameters/fit'
        - $ref: '#/components/parameters/background'
        - $ref: '#/components/parameters/salvage'
        - $ref: '#/components/parameters/focus'
        - $ref: '#/components/parameters/orientation'
        - $ref: '#/components/parameters/crop'
        - $ref: '#/components/parameters/rotate'
        - $ref: '#/components/parameters/flip'
        - $ref: '#/components/parameters/placeholder'
        - $ref: '#/components/parameters/metrics'
        - $ref: '#/components/parameters/verify'
        - $ref: '#/components/parameters/response'
        - $ref: '#/components/parameters/request_id'
      requestBody: {$ref: '#/components/requestBodies/Upload'}
      responses:
        '200':
          description: The result, in the form that `response` chose.
          headers:
            Tessera-Metrics: {$ref: '#/components/headers/Metrics'}
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
            Vary:
              description: Holds Accept when codec=auto chose the format.
              schema: {type: string}
          content:
            image/jpeg:
              schema: {$ref: '#/components/schemas/File'}
            image/webp:
              schema: {$ref: '#/components/schemas/File'}
            image/avif:
              schema: {$ref: '#/components/schemas/File'}
            image/png:
              schema: {$ref: '#/components/schemas/File'}
            application/vnd.tessera:
              schema: {$ref: '#/components/schemas/File'}
            application/json:
              schema: {$ref: '#/components/schemas/Report'}
            multipart/mixed:
              schema:
                description: The report as application/json, and then the stream.
                type: string
                format: binary
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '408': {$ref: '#/components/responses/Timeout'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/Unsupported'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/InternalError'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/decompress:
    post:
      operationId: decompress
      summary: Decode any format that Tessera reads
      description: >-
        An archive gives its original JPEG, byte for byte, and takes no format. For anything else
        the pixels come upright. A PNG keeps the colour profile, transparency and depth.
      parameters:
        - $ref: '#/components/parameters/format'
        - $ref: '#/components/parameters/request_id'
      requestBody: {$ref: '#/components/requestBodies/Upload'}
      responses:
        '200':
          description: The decoded image, or an archive's original.
          content:
            image/jpeg:
              schema: {$ref: '#/components/schemas/File'}
            image/png:
              schema: {$ref: '#/components/schemas/File'}
            image/x-portable-pixmap:
              schema: {$ref: '#/components/schemas/File'}
            image/x-portable-graymap:
              schema: {$ref: '#/components/schemas/File'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '408': {$ref: '#/components/responses/Timeout'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/Unsupported'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/InternalError'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/score:
    post:
      operationId: score
      summary: Measure one image against another
      description: The two must be of one size as displayed, with no side under 128 pixels.
      parameters:
        - $ref: '#/components/parameters/request_id'
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [original, result]
              properties:
                original: {$ref: '#/components/schemas/File'}
                result: {$ref: '#/components/schemas/File'}
      responses:
        '200':
          description: Every measure, as at metrics=full.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Fidelity'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '408': {$ref: '#/components/responses/Timeout'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/Unsupported'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/InternalError'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/probe:
    post:
      operationId: probe
      summary: Read a photo's facts from its headers
      description: No pixel is decoded, so damage to the pixels goes unnoticed.
      parameters:
        - $ref: '#/components/parameters/request_id'
      requestBody: {$ref: '#/components/requestBodies/Upload'}
      responses:
        '200':
          description: What the headers say.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Probe'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '408': {$ref: '#/components/responses/Timeout'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/Unsupported'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/InternalError'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/renditions:
    post:
      operationId: renditions
      summary: Make several results from one upload and one decode
      description: |
        Name up to 8 renditions by putting a name and a dot before any option of /v1/compress, as in
        ?thumb.codec=webp&thumb.width=250&preview.width=1440&metadata=strip. An option with no name
        applies to every rendition that doesn't set it. With no named rendition, `sizes` lists them.
      parameters:
        - $ref: '#/components/parameters/sizes'
        - $ref: '#/components/parameters/codec'
        - $ref: '#/components/parameters/quality'
        - $ref: '#/components/parameters/effort'
        - $ref: '#/components/parameters/subsampling'
        - $ref: '#/components/parameters/huffman'
        - $ref: '#/components/parameters/progressive'
        - $ref: '#/components/parameters/max_bytes'
        - $ref: '#/components/parameters/min_ssim'
        - $ref: '#/components/parameters/min_psnr'
        - $ref: '#/components/parameters/min_score'
        - $ref: '#/components/parameters/transform'
        - $ref: '#/components/parameters/factor'
        - $ref: '#/components/parameters/threshold'
        - $ref: '#/components/parameters/keep'
        - $ref: '#/components/parameters/components'
        - $ref: '#/components/parameters/variance'
        - $ref: '#/components/parameters/lossless'
        - $ref: '#/components/parameters/metadata'
        - $ref: '#/components/parameters/hdr'
        - $ref: '#/components/parameters/colour'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
        - $ref: '#/components/parameters/fit'
        - $ref: '#/components/parameters/background'
        - $ref: '#/components/parameters/salvage'
        - $ref: '#/components/parameters/focus'
        - $ref: '#/components/parameters/orientation'
        - $ref: '#/components/parameters/crop'
        - $ref: '#/components/parameters/rotate'
        - $ref: '#/components/parameters/flip'
        - $ref: '#/components/parameters/placeholder'
        - $ref: '#/components/parameters/metrics'
        - $ref: '#/components/parameters/verify'
        - $ref: '#/components/parameters/renditions_response'
        - $ref: '#/components/parameters/request_id'
      requestBody: {$ref: '#/components/requestBodies/Upload'}
      responses:
        '200':
          description: A file for each rendition, in the order asked for.
          content:
            multipart/mixed:
              schema:
                description: |
                  Each part has a Content-Length, its name in its Content-Disposition, and its own
                  report in Tessera-Metrics.
                type: string
                format: binary
            multipart/form-data:
              schema:
                type: object
                required: [report]
                properties:
                  report:
                    description: Each rendition's report, by its name.
                    type: object
                    additionalProperties: {$ref: '#/components/schemas/Report'}
                additionalProperties: {$ref: '#/components/schemas/File'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '408': {$ref: '#/components/responses/Timeout'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/Unsupported'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/InternalError'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/compare:
    post:
      operationId: compare
      summary: Measure several codecs and settings on one photo
      description: |
        Runs each codec at five settings, or at each value listed for its option, and at most 40
        runs in all. Sizes are of streams with no metadata or profile.
      parameters:
        - $ref: '#/components/parameters/codecs'
        - $ref: '#/components/parameters/quality_list'
        - $ref: '#/components/parameters/transform'
        - $ref: '#/components/parameters/factor_list'
        - $ref: '#/components/parameters/threshold_list'
        - $ref: '#/components/parameters/keep_list'
        - $ref: '#/components/parameters/components_list'
        - $ref: '#/components/parameters/variance_list'
        - $ref: '#/components/parameters/effort'
        - $ref: '#/components/parameters/subsampling'
        - $ref: '#/components/parameters/huffman'
        - $ref: '#/components/parameters/progressive'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
        - $ref: '#/components/parameters/fit'
        - $ref: '#/components/parameters/background'
        - $ref: '#/components/parameters/salvage'
        - $ref: '#/components/parameters/metrics'
        - $ref: '#/components/parameters/request_id'
      requestBody: {$ref: '#/components/requestBodies/Upload'}
      responses:
        '200':
          description: A result for each run.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Comparison'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '408': {$ref: '#/components/responses/Timeout'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/Unsupported'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/InternalError'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/inspect:
    post:
      operationId: inspect
      summary: Look inside a compression
      description: |
        error takes the options of compress, and shows 128 + gain × (original − result). spectrum is
        the log magnitude of the luma's whole DCT. basis needs no upload. eigenvalues takes
        components. block traces the JPEG luma block that holds pixel x, y, and takes quality,
        effort, subsampling and huffman.
      parameters:
        - $ref: '#/components/parameters/view'
        - $ref: '#/components/parameters/gain'
        - $ref: '#/components/parameters/size'
        - $ref: '#/components/parameters/x'
        - $ref: '#/components/parameters/y'
        - $ref: '#/components/parameters/codec'
        - $ref: '#/components/parameters/quality'
        - $ref: '#/components/parameters/effort'
        - $ref: '#/components/parameters/subsampling'
        - $ref: '#/components/parameters/huffman'
        - $ref: '#/components/parameters/progressive'
        - $ref: '#/components/parameters/max_bytes'
        - $ref: '#/components/parameters/min_ssim'
        - $ref: '#/components/parameters/min_psnr'
        - $ref: '#/components/parameters/min_score'
        - $ref: '#/components/parameters/transform'
        - $ref: '#/components/parameters/factor'
        - $ref: '#/components/parameters/threshold'
        - $ref: '#/components/parameters/keep'
        - $ref: '#/components/parameters/components'
        - $ref: '#/components/parameters/variance'
        - $ref: '#/components/parameters/lossless'
        - $ref: '#/components/parameters/metadata'
        - $ref: '#/components/parameters/hdr'
        - $ref: '#/components/parameters/colour'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
        - $ref: '#/components/parameters/fit'
        - $ref: '#/components/parameters/background'
        - $ref: '#/components/parameters/salvage'
        - $ref: '#/components/parameters/request_id'
      requestBody: {$ref: '#/components/requestBodies/Upload'}
      responses:
        '200':
          description: A PNG for error, spectrum and basis, and JSON for eigenvalues and block.
          content:
            image/png:
              schema: {$ref: '#/components/schemas/File'}
            application/json:
              schema:
                oneOf:
                  - $ref: '#/components/schemas/Eigenvalues'
                  - $ref: '#/components/schemas/BlockTrace'
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '408': {$ref: '#/components/responses/Timeout'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/Unsupported'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/InternalError'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /healthz:
    get:
      operationId: health
      summary: Liveness
      security: []
      responses:
        '200': {description: The process is answering.}

  /readyz:
    get:
      operationId: readiness
      summary: Readiness
      security: []
      responses:
        '200': {description: The server takes work.}
        '503': {$ref: '#/components/responses/Unavailable'}

  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      responses:
        '200':
          description: The text exposition format.
          content:
            text/plain:
              schema: {type: string}
        '401': {$ref: '#/components/responses/Unauthorized'}

  /openapi.yaml:
    get:
      operationId: specification
      summary: This document
      responses:
        '200':
          description: OpenAPI 3.0.
          content:
            application/yaml:
              schema: {type: string}
        '401': {$ref: '#/components/responses/Unauthorized'}

  /:
    get:
      operationId: page
      summary: A page for trying settings on a photo
      security: []
      responses:
        '200':
          description: The page.
          content:
            text/html:
              schema: {type: string}

components:
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
      description: Needed if the server was started with --api-key.

  parameters:
    request_id:
      name: X-Request-Id
      in: header
      description: Names the request in the log and the reply. Up to 128 printable ASCII characters.
      schema: {type: string, maxLength: 128}
    codec:
      name: codec
      in: query
      description: >-
        The format to write. auto follows the Accept header, and archive and the study codecs
        write a .tsr file. Also called format.
      schema:
        type: string
        enum: [jpeg, webp, avif, png, archive, block, mask, spectral, jpag, pca, auto]
        default: jpeg
    quality:
      name: quality
      in: query
      description: How good the result looks, on libjpeg's scale.
      schema: {type: integer, minimum: 1, maximum: 100, default: 80}
    effort:
      name: effort
      in: query
      description: How much time to spend on making the file small.
      schema: {type: string, enum: [fast, balanced, max], default: balanced}
    subsampling:
      name: subsampling
      in: query
      description: The resolution of colour. auto chooses for each image, and is 420 at effort=fast.
      schema: {type: string, enum: ['444', '422', '420', auto], default: auto}
    huffman:
      name: huffman
      in: query
      description: >-
        The entropy code's tables. By default standard at effort=fast, and otherwise optimized.
      schema: {type: string, enum: [standard, optimized]}
    progressive:
      name: progressive
      in: query
      description: >-
        Write progressive scans. By default false at effort=fast, and otherwise the effort's choice.
      schema: {type: boolean}
    max_bytes:
      name: max_bytes
      in: query
      description: Find the best quality that fits in this many bytes, metadata included. May end in k, kB, M, MB, KiB or MiB.
      schema: {type: integer, format: int64, minimum: 1, maximum: 1000000000000}
    min_ssim:
      name: min_ssim
      in: query
      description: Find the smallest file with at least this SSIM.
      schema: {type: number, minimum: 0, maximum: 1}
    min_psnr:
      name: min_psnr
      in: query
      description: Find the smallest file with at least this PSNR, in dB.
      schema: {type: number, minimum: 0, maximum: 200}
    min_score:
      name: min_score
      in: query
      description: Find the smallest file with at least this SSIMULACRA 2 score. 70 is good.
      schema: {type: number, minimum: 30, maximum: 92}
    lossless:
      name: lossless
      in: query
      description: >-
        Repack a JPEG with its coefficients unchanged, or write exact pixels in another format.
      schema: {type: boolean, default: false}
    metadata:
      name: metadata
      in: query
      description: What to carry over beside the pixels. The colour profile always stays.
      schema: {type: string, enum: [keep, no-location, strip, copyright], default: keep}
    width:
      name: width
      in: query
      description: The most pixels across, as displayed. Never enlarges.
      schema: {type: integer, minimum: 1, maximum: 65500}
    height:
      name: height
      in: query
      description: The most pixels down, as displayed. Never enlarges.
      schema: {type: integer, minimum: 1, maximum: 65500}
    fit:
      name: fit
      in: query
      description: Whether to fit inside the bounds, to fill them and crop the rest, or to cover them uncropped.
      schema: {type: string, enum: [inside, cover, outside], default: inside}
    focus:
      name: focus
      in: query
      description: What fit=cover keeps in view. auto finds tagged faces, or else the detail. Otherwise it is two shares of the width and height.
      schema: {type: string, default: '0.5,0.5'}
    orientation:
      name: orientation
      in: query
      description: An EXIF orientation to use in place of the file's own.
      schema: {type: integer, minimum: 1, maximum: 8}
    crop:
      name: crop
      in: query
      description: The part of the upright image to keep, before rotate, flip and resizing. It is left,top,width,height in pixels.
      schema: {type: string}
    rotate:
      name: rotate
      in: query
      description: Degrees to turn the image clockwise.
      schema: {type: string, enum: ['0', '90', '180', '270'], default: '0'}
    flip:
      name: flip
      in: query
      description: Mirror the image, after rotate. horizontal swaps left and right.
      schema: {type: string, enum: [none, horizontal, vertical], default: none}
    placeholder:
      name: placeholder
      in: query
      description: Add a ThumbHash and the mean colour to the report.
      schema: {type: boolean, default: false}
    renditions_response:
      name: response
      in: query
      description: multipart/mixed, or multipart/form-data with a file for each name and a report field.
      schema: {type: string, enum: [multipart, form], default: multipart}
    colour:
      name: colour
      in: query
      description: "The result's colour space: the upload's own, or converted to sRGB or Display P3. Also called color."
      schema: {type: string, enum: [keep, srgb, p3], default: keep}
    background:
      name: background
      in: query
      description: The colour behind transparent pixels.
      schema: {type: string, pattern: '^#?[0-9a-fA-F]{6}$', default: ffffff}
    hdr:
      name: hdr
      in: query
      description: Whether to keep a gain map or HDR samples, or to give the standard-range picture alone.
      schema: {type: string, enum: [keep, drop], default: keep}
    salvage:
      name: salvage
      in: query
      description: Accept a cut-off file, with a warning.
      schema: {type: boolean, default: false}
    metrics:
      name: metrics
      in: query
      description: How much the report measures.
      schema: {type: string, enum: [none, basic, full], default: basic}
    verify:
      name: verify
      in: query
      description: Cross-check the result before sending it.
      schema: {type: boolean, default: true}
    response:
      name: response
      in: query
      description: >-
        The stream alone; the report with the stream in base64; or the report and then the stream.
      schema: {type: string, enum: [stream, json, multipart], default: stream}
    format:
      name: format
      in: query
      description: >-
        The file to write: PNG, or binary PGM or PPM.
      schema: {type: string, enum: [png, pnm], default: png}
    sizes:
      name: sizes
      in: query
      description: >-
        The bounds of each rendition. One number bounds both sides. Up to 8, each like 256,
        1920x1080 or full.
      schema: {type: string, default: '256,1440,full'}
    transform:
      name: transform
      in: query
      description: >-
        For codec=block: how to compute the DCT. It is matrix, fft, int, or int:a,b,c,d,e,f,g for
        an orthogonal integer approximation.
      schema: {type: string, default: matrix}
    factor:
      name: factor
      in: query
      description: >-
        For codec=mask: multiplies the quantisation table.
      schema: {type: number, minimum: 0.001, maximum: 1000, default: 1}
    threshold:
      name: threshold
      in: query
      description: >-
        For codec=spectral: coefficients of a smaller magnitude become zero.
      schema: {type: number, minimum: 0, maximum: 10000000, default: 20}
    keep:
      name: keep
      in: query
      description: >-
        For codec=jpag: the share of the terms to keep, across and down.
      schema: {type: number, minimum: 0.00001, maximum: 1, default: 0.5}
    components:
      name: components
      in: query
      description: >-
        For codec=pca: how many components of each channel to keep.
      schema: {type: integer, minimum: 1, maximum: 1024, default: 50}
    variance:
      name: variance
      in: query
      description: >-
        For codec=pca: keep the fewest components that hold this share of the variance.
      schema: {type: number, minimum: 0.000001, maximum: 1}
    codecs:
      name: codecs
      in: query
      description: The codecs to run, such as jpeg,pca. By default all of them.
      schema: {type: string}
    quality_list:
      name: quality
      in: query
      description: The values to try, each as compress takes it. By default 10,25,50,75,90.
      schema: {type: string}
    factor_list:
      name: factor
      in: query
      description: The values to try, each as compress takes it. By default 5,2,1,0.5,0.2.
      schema: {type: string}
    threshold_list:
      name: threshold
      in: query
      description: The values to try, each as compress takes it. By default 80,40,20,10,5.
      schema: {type: string}
    keep_list:
      name: keep
      in: query
      description: The values to try, each as compress takes it. By default 0.1,0.2,0.35,0.5,0.75.
      schema: {type: string}
    components_list:
      name: components
      in: query
      description: The values to try, each as compress takes it. By default 10,25,50,100,200.
      schema: {type: string}
    variance_list:
      name: variance
      in: query
      description: The values to try, each as compress takes it.
      schema: {type: string}
    view:
      name: view
      in: query
      description: What to show.
      schema: {type: string, enum: [error, spectrum, basis, eigenvalues, block], default: error}
    gain:
      name: gain
      in: query
      description: >-
        For view=error: multiplies each difference.
      schema: {type: number, minimum: 0.01, maximum: 255, default: 1}
    size:
      name: size
      in: query
      description: >-
        For view=basis: the side of the transform's block.
      schema: {type: integer, minimum: 1, maximum: 32, default: 8}
    x:
      name: x
      in: query
      description: >-
        For view=block: a pixel's distance from the left edge.
      schema: {type: integer, minimum: 0, maximum: 65499, default: 0}
    'y':
      name: 'y'
      in: query
      description: >-
        For view=block: a pixel's distance from the top edge.
      schema: {type: integer, minimum: 0, maximum: 65499, default: 0}

  requestBodies:
    Upload:
      description: |
        The file as the raw body, or as the one file of a form. A form's fields can give options.
      required: true
      content:
        application/octet-stream:
          schema: {$ref: '#/components/schemas/File'}
        multipart/form-data:
          schema:
            type: object
            required: [file]
            properties:
              file: {$ref: '#/components/schemas/File'}

  headers:
    Metrics:
      description: |
        The Report as one line of ASCII JSON, under 2 KB, or 3.5 KB at metrics=full. Warnings are
        shortened to fit; response=json and response=multipart give them whole.
      schema: {type: string}
    RequestId:
      description: The request's own X-Request-Id, or else a random one.
      schema: {type: string}

  responses:
    BadRequest:
      description: A bad option, an empty body, or a form without exactly one file.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Unauthorized:
      description: The server has a key, and the Authorization header doesn't bear it.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Timeout:
      description: The client stalled.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    TooLarge:
      description: Over a limit on bytes, pixels, scans or memory, judged from the headers.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Unsupported:
      description: Not an image that Tessera reads.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Unprocessable:
      description: >-
        A damaged image, one that made its decoder fail, or a target that no quality meets. For a
        target, the detail has the nearest value.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    InternalError:
      description: >-
        The result failed its cross-check and wasn't sent, or some other fault of the server.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Unavailable:
      description: Overloaded, draining, past the deadline or short of a decoder. Try again.
      headers:
        Retry-After:
          description: Seconds.
          schema: {type: integer}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}

  schemas:
    File: {type: string, format: binary}

    Problem:
      description: RFC 9457.
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: {type: string, example: 'about:blank'}
        title: {type: string, example: Bad Request}
        status: {type: integer, example: 400}
        code: {type: string, description: Stable; the thing to test., example: invalid_option}
        detail: {type: string, description: The cause and the way out.}

    Report:
      type: object
      required: [input, output, ratio, raw_ratio, bits_per_pixel, timing_ms, warnings]
      properties:
        input: {$ref: '#/components/schemas/Input'}
        output: {$ref: '#/components/schemas/Output'}
        ratio: {type: number, description: Upload bytes over output bytes.}
        raw_ratio: {type: number, description: Width × height × channels over output bytes.}
        bits_per_pixel: {type: number}
        fidelity: {$ref: '#/components/schemas/Fidelity'}
        crosscheck: {$ref: '#/components/schemas/CrossCheck'}
        bits: {$ref: '#/components/schemas/Bits'}
        placeholder:
          description: With placeholder=true, something to show while the result loads.
          type: object
          required: [thumbhash, colour]
          properties:
            thumbhash: {type: string, format: byte}
            colour: {type: string, description: 'The mean colour in sRGB, as rrggbb.'}
        timing_ms: {$ref: '#/components/schemas/Timing'}
        warnings:
          type: array
          items: {$ref: '#/components/schemas/Warning'}
        data: {type: string, format: byte, description: 'The stream, with response=json.'}

    Probe:
      description: Width and height are as displayed. What the file doesn't say is null.
      type: object
      required: [format, width, height, orientation, bit_depth, alpha, hdr, motion, frames, profile,
                 taken, camera, has_location]
      properties:
        format: {type: string, enum: [jpeg, png, pnm, bmp, gif, webp, tiff, heif, avif, raw]}
        width: {type: integer}
        height: {type: integer}
        orientation: {type: integer, description: 'How the stored pixels are turned, 1 to 8 as in EXIF.'}
        bit_depth: {type: integer, description: 'Of a sample, counted as 8 to 16.'}
        alpha: {type: boolean, description: Whether some pixels may be transparent.}
        hdr: {type: boolean, description: 'Whether it has a gain map, or PQ or HLG samples.'}
        motion: {type: boolean, description: Whether it holds a motion photo's video.}
        frames: {type: integer, description: Frames or pages.}
        profile: {type: string, nullable: true, description: The colour profile's name.}
        taken:
          type: string
          nullable: true
          description: ISO 8601, with an offset from UTC only if the file gives one.
        camera: {type: string, nullable: true, description: The make and the model.}
        has_location: {type: boolean, description: Whether it states a latitude or a longitude.}

    Input:
      description: Width and height are as displayed.
      type: object
      required: [format, width, height, bytes]
      properties:
        format: {type: string, enum: [jpeg, png, pnm, bmp, gif, webp, tiff, heif, avif, raw]}
        width: {type: integer}
        height: {type: integer}
        bytes: {type: integer}

    Output:
      description: Width and height are as displayed. A study codec has fields of its own.
      type: object
      required: [codec, width, height, bytes, channels]
      properties:
        codec: {type: string}
        width: {type: integer}
        height: {type: integer}
        bytes: {type: integer}
        channels: {type: integer, enum: [1, 2, 3, 4], description: Grey or RGB and then any alpha.}
        bit_depth: {type: integer, enum: [8, 10, 16], description: 'For webp, avif and png.'}
        quality:
          type: integer
          description: >-
            As asked or found. For a lossless JPEG it is the nearest to the upload's tables, and
            for another lossless result it is 100.
        subsampling:
          type: string
          description: Grey is 444. A lossless result has the upload's.
          enum: ['444', '422', '420', '440', '411', '410', other]
        lossless:
          type: boolean
          description: Whether a JPEG holds the upload's own coefficients, or another format exact pixels.
        progressive: {type: boolean}
        effort: {type: string, enum: [fast, balanced, max]}
        huffman:
          type: string
          description: Absent if the upload's own scans were kept.
          enum: [standard, optimized]
        orientation:
          type: integer
          description: The EXIF orientation that the file states. 1 unless it is lossless.
        metadata_bytes:
          type: integer
          description: The part of `bytes` that is metadata, profile, gain map or video.
        transform: {type: string, description: For block.}
        payload_bits: {type: integer, description: For block. The bits of its Huffman codes.}
        factor: {type: number, description: For mask.}
        threshold: {type: number, description: For spectral.}
        keep: {type: number, description: For jpag.}
        kept: {type: integer, description: For spectral and jpag. The coefficients kept.}
        components: {type: integer, description: For pca. The most that a channel keeps.}
        modelled_images: {type: integer, description: For archive. Embedded JPEGs count too.}
        modelled_bytes: {type: integer, description: For archive. Of the upload.}
        stored_bytes: {type: integer, description: For archive. The rest of the upload.}
        variance: {type: number, description: For pca. The share that they hold.}

    Fidelity:
      description: |
        The decoded output against the image after orientation and resizing. Absent at
        metrics=none. The fields that aren't required come with metrics=full.
      type: object
      required: [mse, psnr, ssim]
      properties:
        mse: {type: number}
        psnr: {type: number, nullable: true, description: In dB; null for identical images.}
        ssim: {type: number, nullable: true, description: Null if no 11×11 window fits.}
        score:
          type: number
          nullable: true
          description: SSIMULACRA 2, which also comes with min_score. Null if a side is under 128 pixels.
        snr: {type: number, nullable: true, description: 'A plain ratio of variances, not dB.'}
        changed: {type: number, description: The share of samples that differ.}
        mean_change: {type: number, description: Over the samples that differ.}
        max_change: {type: number}
        channels:
          description: By r, g, b, y, cb and cr; only y for grey.
          type: object
          additionalProperties: {$ref: '#/components/schemas/ChannelFidelity'}

    ChannelFidelity:
      type: object
      required: [mse, psnr, snr, changed, mean_change, max_change]
      properties:
        mse: {type: number}
        psnr: {type: number, nullable: true}
        snr: {type: number, nullable: true}
        changed: {type: number}
        mean_change: {type: number}
        max_change: {type: number}

    CrossCheck:
      description: Absent at verify=false. A result that fails it is never sent.
      type: object
      required: [reference, ok, max_difference]
      properties:
        reference: {type: string, example: libjpeg-turbo 2.1.5}
        ok: {type: boolean}
        max_difference: {type: integer}

    Bits:
      description: Where the stream's bits went, at metrics=full. The other counts add up to `total`.
      type: object
      required: [channels, total]
      properties:
        metadata: {type: integer}
        headers: {type: integer}
        framing: {type: integer, description: 'Stuffed bytes, restart markers and padding.'}
        image: {type: integer, description: 'For webp, avif and png: all but the metadata.'}
        channels:
          description: By channel and then by part, which for jpeg is dc or ac.
          type: object
          additionalProperties:
            type: object
            additionalProperties: {type: integer}
        total: {type: integer}

    Timing:
      type: object
      required: [queue, decode, encode, verify, total]
      properties:
        queue: {type: number}
        decode: {type: number, description: 'Reading, orienting and resizing.'}
        encode: {type: number}
        verify: {type: number, description: The cross-check and the measures.}
        total: {type: number}

    Warning:
      description: Something that the result lacks or changes although nobody asked for that.
      type: object
      required: [code, detail]
      properties:
        code: {type: string, example: alpha_flattened}
        detail: {type: string}

    Comparison:
      type: object
      required: [input, image, results, timing_ms, warnings]
      properties:
        input: {$ref: '#/components/schemas/Input'}
        image:
          description: What the codecs were given, upright and resized.
          type: object
          required: [width, height, channels]
          properties:
            width: {type: integer}
            height: {type: integer}
            channels: {type: integer, enum: [1, 3]}
        results:
          type: array
          items: {$ref: '#/components/schemas/ComparedRun'}
        timing_ms: {$ref: '#/components/schemas/Timing'}
        warnings:
          type: array
          items: {$ref: '#/components/schemas/Warning'}

    ComparedRun:
      type: object
      required: [codec, options, details, bytes, ratio, raw_ratio, bits_per_pixel, timing_ms]
      properties:
        codec: {type: string}
        options: {type: object, description: 'What the run was given, as compress takes it.'}
        details: {type: object, description: The codec's own fields of Output.}
        bytes: {type: integer}
        ratio: {type: number}
        raw_ratio: {type: number}
        bits_per_pixel: {type: number}
        fidelity: {$ref: '#/components/schemas/Fidelity'}
        timing_ms:
          type: object
          required: [shared, encode, decode]
          properties:
            shared: {type: number, description: Work done once for all of this codec's runs.}
            encode: {type: number}
            decode: {type: number}

    Eigenvalues:
      type: object
      required: [width, height, channels, warnings]
      properties:
        width: {type: integer}
        height: {type: integer}
        channels:
          description: By r, g and b, or y for grey. Eigenvalues of zero aren't listed.
          type: object
          additionalProperties:
            type: object
            required: [total, eigenvalues, shares, cumulative]
            properties:
              total: {type: number, description: 'The sum of all, those not listed too.'}
              eigenvalues: {type: array, items: {type: number}}
              shares: {type: array, items: {type: number}}
              cumulative: {type: array, items: {type: number}}
        warnings:
          type: array
          items: {$ref: '#/components/schemas/Warning'}

    BlockTrace:
      type: object
      required: [left, top, pixels, dct, steps, quantized, zigzag, symbols, bits, bit_count,
                 dequantized, decoded, warnings]
      properties:
        left: {type: integer}
        top: {type: integer}
        pixels: {$ref: '#/components/schemas/Block'}
        dct: {$ref: '#/components/schemas/Block'}
        steps: {$ref: '#/components/schemas/Block'}
        quantized: {$ref: '#/components/schemas/Block'}
        zigzag: {type: array, items: {type: integer}}
        symbols:
          type: array
          items:
            type: object
            required: [kind, run, size, value, code, amplitude]
            properties:
              kind: {type: string, enum: [dc, ac, zrl, eob]}
              run: {type: integer}
              size: {type: integer}
              value: {type: integer, description: 'For dc, the difference from the block before.'}
              code: {type: string, description: The Huffman code in 0s and 1s.}
              amplitude: {type: string}
        bits: {type: string}
        bit_count: {type: integer}
        dequantized: {$ref: '#/components/schemas/Block'}
        decoded: {$ref: '#/components/schemas/Block'}
        warnings:
          type: array
          items: {$ref: '#/components/schemas/Warning'}

    Block:
      description: Eight rows of eight.
      type: array
      items: {type: array, items: {type: number}}
