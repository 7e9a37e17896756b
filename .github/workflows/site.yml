# Builds the website, and publishes it from main. Settings > Pages must have "GitHub Actions" as its source.
name: Site

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    env:
      SLIDERS: ${{ github.ref == 'refs/heads/main' && 'full' || 'thin' }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
          cache: pip
      - run: python -m pip install -e ".[docs]"
      # Each recording has a key of its own, so the build redoes only those that are out of date.
      - uses: actions/cache@v5
        with:
          path: build/sliders
          key: sliders-${{ env.SLIDERS }}-${{ github.sha }}
          restore-keys: sliders-${{ env.SLIDERS }}-
      - run: python -m tools.website --sliders "$SLIDERS"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site

  publish:
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
