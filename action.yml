name: simkiln build
description: Convert the robots and meshes that changed, and fail on a broken one.
branding: { icon: box, color: orange }

inputs:
  manifest:
    description: A manifest, or a folder of assets.
    default: simkiln.yaml
  out:
    description: The folder of all outputs, in place of the manifest's.
    default: ''
  lint:
    description: Whether the rules of `simkiln check` run on every asset.
    default: 'true'
  check:
    description: Whether to write nothing, and fail if a committed output is stale.
    default: 'false'
  shard:
    description: Part I of N, as 2/4.
    default: ''
  root:
    description: The only folder that assets may read from, for pull requests that you do not trust.
    default: ''
  args:
    description: More flags for `simkiln build`, separated by white space.
    default: ''
  cache:
    description: Whether outputs and baked colliders are kept between runs.
    default: 'true'
  cache-size:
    description: What the cache is pruned to before it is saved.
    default: 2GB
  working-directory:
    description: Where the paths above start.
    default: .

outputs:
  built:
    description: How many outputs were converted.
    value: ${{ steps.build.outputs.built }}
  cached:
    description: How many were up to date, or came from the cache.
    value: ${{ steps.build.outputs.cached }}
  stale:
    description: How many are stale, with `check`.
    value: ${{ steps.build.outputs.stale }}
  failed:
    description: How many failed.
    value: ${{ steps.build.outputs.failed }}
  junit:
    description: The path of a JUnit report.
    value: ${{ steps.build.outputs.junit }}

runs:
  using: composite
  steps:
    - name: Install simkiln
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --ignore-scripts --no-audit --no-fund --include=dev && node scripts/build.js

    - id: restore
      if: inputs.cache == 'true'
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/simkiln-cache
        key: simkiln-${{ github.job }}-${{ inputs.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: simkiln-${{ github.job }}-${{ inputs.shard }}-

    - id: build
      name: Build
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      # Through the environment, so that no input is read as shell code.
      env:
        MANIFEST: ${{ inputs.manifest }}
        OUT: ${{ inputs.out }}
        LINT: ${{ inputs.lint }}
        CHECK: ${{ inputs.check }}
        SHARD: ${{ inputs.shard }}
        ROOT: ${{ inputs.root }}
        ARGS: ${{ inputs.args }}
        CACHE: ${{ inputs.cache }}
      run: |
        set -f
        flags=(--format github --explain --junit "$RUNNER_TEMP/simkiln.xml")
        if [ -n "$OUT" ]; then flags+=(--out "$OUT"); fi
        if [ -n "$SHARD" ]; then flags+=(--shard "$SHARD"); fi
        if [ -n "$ROOT" ]; then flags+=(--root "$ROOT"); fi
        if [ "$LINT" = true ]; then flags+=(--lint); fi
        if [ "$CHECK" = true ]; then flags+=(--check); fi
        if [ "$CACHE" = true ]; then flags+=(--cache-dir "$RUNNER_TEMP/simkiln-cache"); fi
        echo "junit=$RUNNER_TEMP/simkiln.xml" >> "$GITHUB_OUTPUT"
        node "$GITHUB_ACTION_PATH/bin/run.js" build "${flags[@]}" $ARGS -- "$MANIFEST"

    - id: prune
      name: Prune the cache
      if: ${{ !cancelled() && inputs.cache == 'true' && steps.build.outputs.built > 0 }}
      shell: bash
      env:
        SIZE: ${{ inputs.cache-size }}
      run: node "$GITHUB_ACTION_PATH/bin/run.js" cache prune --cache-dir "$RUNNER_TEMP/simkiln-cache" --max-size "$SIZE"

    - if: ${{ !cancelled() && steps.prune.outcome == 'success' }}
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/simkiln-cache
        key: ${{ steps.restore.outputs.cache-primary-key }}
